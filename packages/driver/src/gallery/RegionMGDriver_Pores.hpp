#ifndef REGIONMGDRIVER_PORES_HPP
#define REGIONMGDRIVER_PORES_HPP

#include <vector>

#include "RegionMGDriver_Lattice.hpp"

namespace RegionMG::Driver {

/// For each cell, whether it is in the largest connected piece of those where a smoothed random
/// field is below its median. Pores and grains are about 8 cells wide.
std::vector<bool> poresOf(const Lattice& cells);

}  // namespace RegionMG::Driver

#endif
