#ifndef REGIONMGDRIVER_GALLERY_HPP
#define REGIONMGDRIVER_GALLERY_HPP

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "RegionMGDriver_System.hpp"

namespace RegionMG::Driver {

constexpr double pi = 3.14159265358979323846;

struct ProblemRequest {
  std::string name;
  std::optional<Lattice> size;  ///< By default, the problem's benchmark size.
  Index regions = {1, 1, 1};
  std::optional<int> refinements = {};
  bool elasticity = false;                   ///< For the gear and the tetrahedra only.
  std::vector<std::string> dirichlet = {};   ///< For the gear and the tetrahedra only.
  std::string permeability = {};             ///< For the reservoir only.
  std::array<double, 3> cell = {20, 10, 2};  ///< For the reservoir only.
  double scale = 1;                          ///< For the projection only.
  std::string mesh = {};  ///< For the tetrahedra only; by default the data folder's.
};

struct GalleryProblem {
  std::string name;
  std::string description;
  Lattice defaultSize;  ///< Of no dimensions for a problem that has no size.
  double tolerance;
  std::function<System(const Lattice& size, const ProblemRequest&, const RCP<const Comm>&)> build;
  bool hasMesh = false;
};

inline Lattice cube(int n) { return {3, {n, n, n}}; }

/// Throws InputError if the request cuts up a problem that has regions of its own.
void requireOwnRegions(const ProblemRequest& request);

/// REGIONMG_TEST_DATA_DIR from the environment, or else the folder that CMake was given.
std::string defaultDataFolder();

const std::vector<GalleryProblem>& gallery();

/// Collective; throws InputError.
System buildProblem(const ProblemRequest& request, const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
