#ifndef REGIONMGDRIVER_APPLICATIONPROBLEMS_HPP
#define REGIONMGDRIVER_APPLICATIONPROBLEMS_HPP

#include <vector>

#include "RegionMGDriver_Gallery.hpp"

namespace RegionMG::Driver {

/// Problems as applications hand them over: finite elements, domains with gaps, graded cells and
/// convection.
std::vector<GalleryProblem> applicationProblems();

}  // namespace RegionMG::Driver

#endif
