#ifndef REGIONMG_STRUCTMG_HPP
#define REGIONMG_STRUCTMG_HPP

#include "RegionMG_CellInterpolation.hpp"
#include "RegionMG_CoarseningSettings.hpp"
#include "RegionMG_LayerState.hpp"
#include "RegionMG_RegionMatrix.hpp"
#include "RegionMG_StencilInterpolation.hpp"
#include "RegionMG_Survey.hpp"

namespace RegionMG::Details {

struct StructuredTransfer {
  std::optional<StencilInterpolation> P;   ///< Empty if the level should go algebraic.
  std::optional<CellInterpolation> cells;  ///< If there, it interpolates, and P only restricts.
  bool narrow = false;                     ///< 5 and 7-point stencils stay so.
  std::string description;                 ///< What was done, or why nothing was.
  std::vector<std::string> notes;
};

/// What is known of a level before it is coarsened.
struct LevelFacts {
  int level;
  const Survey& survey;
  std::vector<int> lineAxes;    ///< Of the smoother, for each box.
  bool smootherIsAuto = false;  ///< It takes the choice of each region from the survey.
  std::vector<std::array<double, 3>> spacings = {};  ///< SSAMG's metric; the Coarsener adds it.
};

/// Asks each box's factory how to coarsen, settles that across seams, and computes the weights.
/// Collective.
StructuredTransfer coarsenBoxes(const RegionMatrix& A, const LevelFacts& facts,
                                const CoarseningSettings& settings, LayerState& layers);

/// The coarse copies of shared nodes that are not primary. Collective.
std::vector<Secondary> coarseSecondaries(const Skeleton& fine, const Coarsening& coarsening);

}  // namespace RegionMG::Details

#endif
