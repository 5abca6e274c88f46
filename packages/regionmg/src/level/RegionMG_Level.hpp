#ifndef REGIONMG_LEVEL_HPP
#define REGIONMG_LEVEL_HPP

#include <Teuchos_RCP.hpp>
#include <memory>

#include "RegionMG_LevelParts.hpp"

namespace Teuchos {
class Time;
}

namespace RegionMG::Details {

enum class CycleType { Auto, V, W, F };

/// One level of a cycle. Copies share their parts.
struct Level {
  std::shared_ptr<LevelOperator> matrix;
  std::shared_ptr<LevelSmoother> pre;  ///< On the coarsest level, its solver. Either may be null.
  std::shared_ptr<LevelSmoother> post;
  std::shared_ptr<LevelTransfer> transfer;  ///< To the next level; null on the coarsest.
  int visits = 1;                           ///< For each visit to the level above.
  Values b;
  Values x;
  Values r;  ///< All levels may share this storage.
  Teuchos::RCP<Teuchos::Time> smoothing;
  Teuchos::RCP<Teuchos::Time> transferring;  ///< Null on the coarsest level.

  bool isCoarsest() const { return transfer == nullptr; }
};

/// One cycle from a zero guess, from the first and finest level's b to its x. Collective.
void runCycle(const std::vector<Level>& levels, CycleType type);

}  // namespace RegionMG::Details

#endif
