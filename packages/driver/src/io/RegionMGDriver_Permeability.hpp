#ifndef REGIONMGDRIVER_PERMEABILITY_HPP
#define REGIONMGDRIVER_PERMEABILITY_HPP

#include <array>
#include <string>
#include <vector>

#include "RegionMGDriver_Lattice.hpp"

namespace RegionMG::Driver {

struct PermeabilityField {
  /// kx, ky and kz of the cells that were asked for, in the order of Range::forEach.
  std::vector<std::array<double, 3>> values;
  /// For the cells of the whole lattice, up to the last that has a bit set: bit a says that the
  /// permeability along axis a is zero, and `inactive` that ACTNUM is.
  std::vector<unsigned char> zeros;
  std::vector<std::string> warnings;

  static constexpr int inactive = 3;

  bool isOpen(long long cell, int axis) const {
    return static_cast<std::size_t>(cell) >= zeros.size() ||
           (zeros[cell] & (1 << axis | 1 << inactive)) == 0;
  }
};

/// Reads kx, ky and kz, each over the cells of a lattice with x fastest: one after the other, under
/// Eclipse's keywords, or in three named columns. doc/program.md describes the forms. Checks all
/// values, and keeps those of a range. Throws InputError.
PermeabilityField readPermeability(const std::string& path, const Lattice& lattice,
                                   const Range& kept);

}  // namespace RegionMG::Driver

#endif
