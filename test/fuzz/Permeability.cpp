#include <cmath>

#include "RegionMGDriver_Permeability.hpp"
#include "RegionMG_Fuzz.hpp"

void RegionMG::Fuzz::read(const std::string& bytes) {
  const auto cells =
      Driver::readPermeability(saved(bytes), {3, {2, 2, 1}}, {{1, 0, 0}, {1, 1, 0}}).values;
  require(cells.size() == 2);
  for (const auto& cell : cells)
    for (const double value : cell) require(value >= 0 && std::isfinite(value));
}
