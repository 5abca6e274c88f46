#ifndef REGIONMGDRIVER_PARTPROBLEMS_HPP
#define REGIONMGDRIVER_PARTPROBLEMS_HPP

#include <vector>

#include "RegionMGDriver_Gallery.hpp"

namespace RegionMG::Driver {

/// The problems on disjoint parts, each a region with indices of its own: seven-point differences,
/// with u = 1 below the layer k = 0 and u = 0 beyond every other outer face. Parts are numbered one
/// after the other.
std::vector<GalleryProblem> partProblems();

}  // namespace RegionMG::Driver

#endif
