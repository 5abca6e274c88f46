#ifndef REGIONMGDRIVER_RANDOM_HPP
#define REGIONMGDRIVER_RANDOM_HPP

#include <cstdint>

namespace RegionMG::Driver {

/// The splitmix64 hash of a key, mapped to [0, 1).
inline double hashToUnit(std::uint64_t key) {
  std::uint64_t z = key + 0x9e3779b97f4a7c15ULL;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
  return static_cast<double>((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

}  // namespace RegionMG::Driver

#endif
