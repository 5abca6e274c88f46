#ifndef REGIONMGDRIVER_PERMEABILITY_HPP
#define REGIONMGDRIVER_PERMEABILITY_HPP

#include <array>
#include <string>
#include <vector>

#include "RegionMGDriver_Lattice.hpp"

namespace RegionMG::Driver {

/// Reads numbers separated by white space: all kx, then all ky, then all kz, each over the cells of
/// a lattice with x fastest. Checks them all, and returns those of a range in the order of
/// Range::forEach. Throws InputError.
std::vector<std::array<double, 3>> readPermeability(const std::string& path, const Lattice& lattice,
                                                    const Range& kept);

}  // namespace RegionMG::Driver

#endif
