#ifndef REGIONMGDRIVER_LATTICEPROBLEMS_HPP
#define REGIONMGDRIVER_LATTICEPROBLEMS_HPP

#include <vector>

#include "RegionMGDriver_Gallery.hpp"

namespace RegionMG::Driver {

/// The conductivity of the problem "smooth", in the unit cube.
double smoothConductivity(const Position& at);

/// The problems on one lattice of cells, which --regions may cut.
std::vector<GalleryProblem> latticeProblems();

}  // namespace RegionMG::Driver

#endif
