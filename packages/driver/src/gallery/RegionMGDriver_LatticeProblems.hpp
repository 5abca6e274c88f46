#ifndef REGIONMGDRIVER_LATTICEPROBLEMS_HPP
#define REGIONMGDRIVER_LATTICEPROBLEMS_HPP

#include <vector>

#include "RegionMGDriver_Gallery.hpp"

namespace RegionMG::Driver {

/// The problems on one lattice of cells, which --regions may cut.
std::vector<GalleryProblem> latticeProblems();

}  // namespace RegionMG::Driver

#endif
