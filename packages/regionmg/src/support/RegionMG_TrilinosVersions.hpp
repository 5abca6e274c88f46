#ifndef REGIONMG_TRILINOSVERSIONS_HPP
#define REGIONMG_TRILINOSVERSIONS_HPP

#include <Trilinos_version.h>

#include <cstddef>

/// Every difference between the Trilinos releases that RegionMG builds against.
namespace RegionMG::Details {

template <class Map>
int localSize(const Map& map) {
#if TRILINOS_MAJOR_VERSION < 14
  return static_cast<int>(map.getNodeNumElements());
#else
  return static_cast<int>(map.getLocalNumElements());
#endif
}

}  // namespace RegionMG::Details

#endif
