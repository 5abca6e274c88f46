#ifndef REGIONMG_ALGEBRAICCHOICE_HPP
#define REGIONMG_ALGEBRAICCHOICE_HPP

#include "RegionMG_Aggregation.hpp"
#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_RegionMatrix.hpp"

namespace RegionMG::Details {

/// What "multigrid algorithm" = auto does on the levels of one hierarchy.
class AlgebraicChoice {
 public:
  /// For the free rows of a level. A new decision adds its reason to the notes. Collective.
  bool prefersClassical(const RegionMatrix& A, const NodeMatrix& rows, bool hasModes,
                        std::vector<std::string>& notes);

 private:
  std::optional<bool> classical_;
};

}  // namespace RegionMG::Details

#endif
