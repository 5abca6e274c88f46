#ifndef REGIONMGFOREST_LOCALSMOOTHING_HPP
#define REGIONMGFOREST_LOCALSMOOTHING_HPP

#include "RegionMGForest_Smoother.hpp"
#include "RegionMG_ForestSummary.hpp"
#include "RegionMG_Level.hpp"

namespace RegionMG::Details::Adaptive {

/// The parameters of a forest's levels, parsed.
struct CycleSettings {
  Smoothing smoothing;
  std::size_t elementBytes = sizeof(float);
  bool verbose = false;
};

/// The levels of a space, for runCycle.
///
/// Local smoothing's space of level ℓ also includes the coarser leaves, but nothing is smoothed
/// there. So a level's vectors cover its own cells alone. An unknown of the leaves gets its
/// residual on the finest level where it is free, and that level has its correction in the end.
/// This holds for a V cycle only: a second visit would need the coarser leaves' corrections.
class LocalSmoothing {
 public:
  /// The levels hold the form times `scale`, and the coarse solver must invert that. Collective.
  LocalSmoothing(const Form& form, const Space& space, const CycleSettings& settings, double scale,
                 const std::shared_ptr<LevelSmoother>& coarseSolver);

  /// y = alpha M x + beta y, for the doubles of the leaves' rows. y may be x. Collective.
  void apply(const ConstValues& x, const Values& y, double alpha, double beta) const;

  /// For what it was built from. Collective.
  ForestSummary summary(const Leaves& leaves, const Form& form, const Space& space) const;

  struct Share;
  struct Input;

 private:
  std::size_t bytes() const;

  Communicator comm_;
  double scale_;
  std::vector<Level> levels_;  ///< The finest first.
  std::vector<std::shared_ptr<const Share>> shares_;
  std::shared_ptr<Input> input_;
  std::size_t workBytes_ = 0;
};

}  // namespace RegionMG::Details::Adaptive

#endif
