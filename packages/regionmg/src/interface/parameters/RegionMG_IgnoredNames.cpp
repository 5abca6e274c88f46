#include <algorithm>

#include "RegionMG_ParameterTable.hpp"

namespace RegionMG::Details {
namespace {

/// MueLu's and Ifpack2's families grow with every release, so their members are not listed.
constexpr const char* families[] = {"aggregate qualities: ",
                                    "aggregation: ",
                                    "amgx:",
                                    "chebyshev: ",
                                    "coarse: ",
                                    "combine: ",
                                    "debug: ",
                                    "eigen-analysis: ",
                                    "emin: ",
                                    "filtered matrix: ",
                                    "interp: ",
                                    "inverse: ",
                                    "linedetection: ",
                                    "matrixmatrix: ",
                                    "maxwell1: ",
                                    "nullspace: ",
                                    "partitioner: ",
                                    "pcoarsen: ",
                                    "rap: ",
                                    "refmaxwell: ",
                                    "relaxation: ",
                                    "repartition: ",
                                    "replicate: ",
                                    "restriction: ",
                                    "sa: ",
                                    "schwarz: ",
                                    "semicoarsen: ",
                                    "smoother: ",
                                    "strength-of-connection: ",
                                    "tentative: ",
                                    "toggle: ",
                                    "transfer: ",
                                    "transpose: "};

constexpr const char* singleNames[] = {"W cycle start level",
                                       "coarse grid correction scaling factor",
                                       "debug",
                                       "export data",
                                       "fix nullspace",
                                       "fuse prolongation and update",
                                       "half precision",
                                       "hierarchy label",
                                       "keep data",
                                       "matvec params",
                                       "number of vectors",
                                       "output filename",
                                       "parameterlist: syntax",
                                       "print initial parameters",
                                       "print unused parameters",
                                       "synchronize factory timers",
                                       "timer for apply",
                                       "use external multigrid package",
                                       "use kokkos refactor"};

}  // namespace

bool isIgnoredName(const std::string& name) {
  if (std::count(std::begin(singleNames), std::end(singleNames), name) != 0) return true;
  return std::any_of(std::begin(families), std::end(families),
                     [&](const char* family) { return name.rfind(family, 0) == 0; }) &&
         !isNearMiss(name);
}

}  // namespace RegionMG::Details
