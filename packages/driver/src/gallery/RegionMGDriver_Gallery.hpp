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
  int refinements = 0;
  bool elasticity = false;                   ///< For the gear only.
  std::vector<std::string> dirichlet = {};   ///< For the gear only.
  std::string permeability = {};             ///< For the reservoir only.
  std::array<double, 3> cell = {20, 10, 2};  ///< For the reservoir only.
  double scale = 1;                          ///< For the projection only.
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

const std::vector<GalleryProblem>& gallery();

/// Collective; throws InputError.
System buildProblem(const ProblemRequest& request, const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
