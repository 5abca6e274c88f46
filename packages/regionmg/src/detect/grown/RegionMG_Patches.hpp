#ifndef REGIONMG_PATCHES_HPP
#define REGIONMG_PATCHES_HPP

#include "RegionMG_PatchGrower.hpp"

/// What makes whole lattices of the patches of a PatchGrower. All calls are collective.
namespace RegionMG::Details {

/// Patch n of a rank has the number rank * patchesPerRank + n.
constexpr int patchesPerRank = 256;

/// Turns and moves patches that touch so that they continue each other, and gives them one number.
void joinPatches(PatchGrower& grower);

/// Makes an axis periodic where a patch meets itself at the same distance along it again and again.
/// Returns whether there is one.
bool findPeriods(PatchGrower& grower);

/// Takes out the nodes that a stray entry has placed, far from most of their neighbours.
void liftStrays(PatchGrower& grower);

/// Places the nodes for which the pattern leaves several sites, as in a notch of a mask. Each
/// continues the line of nodes whose couplings are most like its own.
void placeLeftovers(PatchGrower& grower);

/// Over all ranks.
struct PatchFit {
  long long placed = 0;
  long long unplaced = 0;   ///< Without hubs and nodes with lone rows.
  long long unsettled = 0;  ///< Placed nodes with a neighbour that is not placed, or does not fit.
  double misfits = 0;  ///< The sum, over the rows, of the share of their weight that does not fit.
};

PatchFit measureFit(const PatchGrower& grower);

}  // namespace RegionMG::Details

#endif
