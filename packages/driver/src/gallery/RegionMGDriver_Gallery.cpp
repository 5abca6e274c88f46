#include "RegionMGDriver_Gallery.hpp"

#include <cmath>

#include "RegionMGDriver_Diffusion.hpp"
#include "RegionMGDriver_Meshes.hpp"
#include "RegionMGDriver_Random.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

using Conductivity = std::array<double, 3>;
constexpr double pi = 3.14159265358979323846;

std::array<double, 3> centre(const Lattice& lattice, const Index& cell) {
  return {(cell[0] + 0.5) / lattice.extents[0], (cell[1] + 0.5) / lattice.extents[1],
          (cell[2] + 0.5) / lattice.extents[2]};
}

Conductivity laplace(const Lattice&, const Index&) { return {1, 1, 1}; }

Conductivity smooth(const Lattice& lattice, const Index& cell) {
  const auto [x, y, z] = centre(lattice, cell);
  const double k = std::exp(2 * std::sin(2 * pi * x) * std::sin(4 * pi * y) * std::sin(6 * pi * z));
  return {k, k, k};
}

Conductivity jumps(const Lattice&, const Index& cell) {
  const long long block = cell[0] / 7 + 1000LL * (cell[1] / 7) + 1000000LL * (cell[2] / 7);
  const double k = std::pow(10.0, 6 * hashToUnit(block) - 3);
  return {k, k, k};
}

Conductivity aniso(const Lattice& lattice, const Index& cell) {
  const auto [x, y, z] = centre(lattice, cell);
  const double k = 1 + 0.5 * std::sin(2 * pi * x) * std::sin(2 * pi * y);
  return {k, k, k * std::pow(10.0, 4 * (1 - z))};
}

auto diffusion(Conductivity (*conductivity)(const Lattice&, const Index&)) {
  return [=](const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
    if (request.refinements > 0)
      throw InputError(request.name + " has no mesh to --refine; --size makes it larger");
    const Diffusion problem{size, [&](const Index& cell) { return conductivity(size, cell); }};
    return assembleDiffusion(problem, request.regions, comm);
  };
}

const GalleryProblem& findProblem(const std::string& name) {
  std::string names;
  for (const GalleryProblem& problem : gallery()) {
    if (problem.name == lowerCase(name)) return problem;
    names += (names.empty() ? "" : ", ") + problem.name;
  }
  throw InputError("there is no problem " + inQuotes(name) + "; choose one of " + names);
}

}  // namespace

const std::vector<GalleryProblem>& gallery() {
  static const auto all = [] {
    std::vector<GalleryProblem> problems = {
        {"laplace", "conductivity 1", 128, 1e-9, diffusion(laplace)},
        {"smooth", "conductivity that varies smoothly by a factor of 55", 128, 1e-9,
         diffusion(smooth)},
        {"jumps", "blocks of 7 cells a side, conductivities from 1e-3 to 1e3", 128, 1e-9,
         diffusion(jumps)},
        {"aniso", "coupling along z up to 10,000 times that along x and y", 128, 1e-9,
         diffusion(aniso)},
    };
    for (const GalleryProblem& problem : meshProblems()) problems.push_back(problem);
    return problems;
  }();
  return all;
}

System buildProblem(const ProblemRequest& request, const RCP<const Comm>& comm) {
  const GalleryProblem& problem = findProblem(request.name);
  const int n = problem.defaultSize;
  const Lattice size = request.size.value_or(Lattice{3, {n, n, n}});

  System system = problem.build(size, request, comm);
  system.tolerance = problem.tolerance;
  system.description = problem.name;
  for (int axis = 0; n > 0 && axis < size.dimensions; ++axis)
    system.description += (axis == 0 ? " " : "x") + std::to_string(size.extents[axis]);
  return system;
}

}  // namespace RegionMG::Driver
