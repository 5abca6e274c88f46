#ifndef REGIONMG_STRUCTUREDPOLICY_HPP
#define REGIONMG_STRUCTUREDPOLICY_HPP

#include "RegionMG_Factories.hpp"
#include "RegionMG_Reasons.hpp"

/// How "auto" coarsens boxes, and when it turns to algebraic coarsening instead.
namespace RegionMG::Details {

struct ExplainedBoxChoice {
  BoxChoice choice;
  Reasons reasons = 0;
};

/// The axes to coarsen and the interpolation, for "structured: algorithm" = auto.
ExplainedBoxChoice chooseBoxCoarsening(const BoxInfo& box);

/// Whether two regions that match node for node across a face should share a seam there, given the
/// share of the face's nodes that have two strong axes on either side.
bool shouldShareSeam(double withTwoStrongAxes);

/// Whether the factories are asked again, given the share of the rows that their choices keep.
bool coarsensTooSlowly(double kept);

/// Whether U joins whole faces of boxes, given the rows of a level and those with entries in U.
bool areSeamsCoupled(long long rows, long long rowsInU, bool planar);

// Each of these decides that the next level is algebraic. Its reason completes a sentence.

/// Given the share of the finest level's rows that lie in disordered regions.
Decision abandonDisorderedBoxes(double disordered);

/// Given the share of the rows that the next level would keep.
Decision abandonStalledBoxes(double kept);

/// For a level that has coupled seams.
Decision abandonCoupledBoxes(int level);

}  // namespace RegionMG::Details

#endif
