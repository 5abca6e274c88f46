#ifndef REGIONMG_COARSELEVEL_HPP
#define REGIONMG_COARSELEVEL_HPP

#include <memory>
#include <string>

#include "RegionMG_LevelPlan.hpp"
#include "RegionMG_Transfer.hpp"

namespace RegionMG::Details {

/// The result of coarsening one level.
struct CoarseLevel {
  std::unique_ptr<RegionMatrix> matrix;  ///< Null if the level cannot be coarsened.
  std::unique_ptr<Transfer> transfer;
  LevelPlan plan;  ///< For the level that was coarsened.
  std::string method;
  std::vector<std::string> notes;  ///< What "auto" chose, and why. The summary drops repeats.
  bool worthRevisiting = true;     ///< Whether a second visit to the new level may pay.
};

}  // namespace RegionMG::Details

#endif
