#ifndef REGIONMG_CYCLE_HPP
#define REGIONMG_CYCLE_HPP

#include "RegionMG_Hierarchy.hpp"

namespace RegionMG::Details {

/// One cycle from a zero guess, from the finest level's b to its x. Collective.
void runCycle(const Hierarchy& hierarchy, CycleType type);

}  // namespace RegionMG::Details

#endif
