#ifndef REGIONMG_HIERARCHY_HPP
#define REGIONMG_HIERARCHY_HPP

#include "RegionMG_NearNullSpace.hpp"
#include "RegionMG_SeamGraph.hpp"
#include "RegionMG_Settings.hpp"
#include "RegionMG_Summary.hpp"
#include "RegionMG_Transfer.hpp"

namespace RegionMG::Details {

struct CycleMeasures;

/// The levels, finest first, with their smoothers, transfers and vectors.
class Hierarchy {
 public:
  /// Collective.
  Hierarchy(std::unique_ptr<RegionMatrix> finest, const SeamGraph& seams, NearNullSpace modes,
            const Settings& settings);

  /// Whether the coarse levels could serve another matrix on the same boxes. Collective.
  bool suits(const RegionMatrix& finest) const;

  /// Takes such a matrix, with smoothers of its own. If it throws, nothing has changed. Collective.
  void replaceFinest(std::unique_ptr<RegionMatrix> finest, const LevelSettings& settings);

  const std::vector<Level>& levels() const { return levels_; }

  /// The levels, with vectors of the given element size: the precision's own, or floats. Both kinds
  /// share their storage, which is cleared when the kind changes.
  const std::vector<Level>& levelsFor(std::size_t elementBytes) const;

  const RegionMatrix& matrix(std::size_t depth) const { return *matrices_[depth]; }

  /// The levels and the notes; the caller knows the rest, and the finest level's nonzeros.
  const Summary& summary() const { return summary_; }

  /// Zeroes all vectors. Kernels multiply padding by zero, so a NaN would otherwise stay for good.
  void clearVectors() const;

  std::size_t bytes() const;

 private:
  void addCoarseSolver(Level& level, const Settings& settings, const LevelPlan& plan, bool stalled);
  void summarise(const Level& level, const std::string& coarsening);
  void addVectors();
  /// For the last level so far. Collective.
  CycleMeasures measureForCycle(bool jumps) const;
  std::vector<int> revisitedLevels() const;

  std::vector<Level> levels_;
  std::vector<Level> singleLevels_;
  mutable std::size_t bytesInUse_ = 0;  ///< Zero while the vectors are clear.
  std::vector<std::shared_ptr<RegionMatrix>> matrices_;
  LevelPlan finestPlan_;
  int finestUnknowns_ = 0;  ///< Of the skeleton, for which the plan was made.
  Values work_;
  Summary summary_;
};

}  // namespace RegionMG::Details

#endif
