#include "RegionMGDriver_LatticeProblems.hpp"

#include <cmath>

#include "RegionMGDriver_Diffusion.hpp"
#include "RegionMGDriver_Projection.hpp"
#include "RegionMGDriver_Random.hpp"
#include "RegionMGDriver_Reservoir.hpp"

namespace RegionMG::Driver {
namespace {

Conductivity laplace(const Lattice&, const Index&) { return {1, 1, 1}; }

Conductivity smooth(const Lattice& lattice, const Index& cell) {
  const double k = smoothConductivity(lattice.centre(cell));
  return {k, k, k};
}

Conductivity jumps(const Lattice&, const Index& cell) {
  const long long block = cell[0] / 7 + 1000LL * (cell[1] / 7) + 1000000LL * (cell[2] / 7);
  const double k = std::pow(10.0, 6 * hashToUnit(block) - 3);
  return {k, k, k};
}

template <int Strong>
Conductivity aniso(const Lattice& lattice, const Index& cell) {
  const auto at = lattice.centre(cell);
  const double k =
      1 + 0.5 * std::sin(2 * pi * at[(Strong + 1) % 3]) * std::sin(2 * pi * at[(Strong + 2) % 3]);
  Conductivity result = {k, k, k};
  result[Strong] *= std::pow(10.0, 4 * (1 - at[Strong]));
  return result;
}

auto diffusion(Conductivity (*conductivity)(const Lattice&, const Index&)) {
  return [=](const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
    return assembleDiffusion({[&](const Index& cell) { return conductivity(size, cell); }},
                             shareCells(size, request.regions, 1, *comm), comm);
  };
}

System threeTemperature(const Lattice& size, const ProblemRequest& request,
                        const RCP<const Comm>& comm) {
  Diffusion problem{[&](const Index& cell) { return smooth(size, cell); }};
  problem.factors = {1000, 1, 0.001};
  problem.exchange = [&](const Index& cell) { return jumps(size, cell)[0]; };
  return assembleDiffusion(problem, shareCells(size, request.regions, 3, *comm), comm);
}

/// The weight of the neighbour at an offset in the central differences of -div(K grad u), for
/// K = 0.01 I + 0.99 v vᵀ with v = (3, 2, 1) / √14.
double skewWeight(const Index& offset, int dimensions) {
  const auto K = [](int a, int b) { return (a == b ? 0.01 : 0) + 0.99 * (3 - a) * (3 - b) / 14; };
  std::vector<int> axes;
  for (int axis = 0; axis < 3; ++axis)
    if (offset[axis] != 0) axes.push_back(axis);
  if (axes.size() == 3) return 0;
  if (axes.size() == 2) return -0.5 * offset[axes[0]] * offset[axes[1]] * K(axes[0], axes[1]);
  if (axes.size() == 1) return -K(axes[0], axes[0]);
  double diagonal = 0;
  for (int axis = 0; axis < dimensions; ++axis) diagonal += 2 * K(axis, axis);
  return diagonal;
}

System skew(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  std::vector<std::pair<Index, double>> stencil;
  Range{{-1, -1, -1}, {1, 1, 1}}.forEach([&](const Index& offset) {
    if (const double weight = skewWeight(offset, size.dimensions); weight != 0)
      stencil.emplace_back(offset, weight);
  });
  const auto addRows = [&](const Range& owned, LocalRows& rows) {
    owned.forEach([&](const Index& at) {
      for (const auto& [offset, weight] : stencil) {
        const Index neighbour = {at[0] + offset[0], at[1] + offset[1], at[2] + offset[2]};
        if (size.all().contains(neighbour)) rows.add(size.node(neighbour), weight);
      }
      rows.endRow(size.node(at));
    });
  };
  const int entries = 2 * size.dimensions * size.dimensions + 1;
  return assembleLattice(shareLattice(size, request.regions, 1, entries, *comm), addRows, comm);
}

}  // namespace

double smoothConductivity(const Position& at) {
  const auto [x, y, z] = at;
  return std::exp(2 * std::sin(2 * pi * x) * std::sin(4 * pi * y) * std::sin(6 * pi * z));
}

std::vector<GalleryProblem> latticeProblems() {
  return {
      {"laplace", "conductivity 1", cube(128), 1e-9, diffusion(laplace)},
      {"smooth", "conductivity that varies smoothly by a factor of 55", cube(128), 1e-9,
       diffusion(smooth)},
      {"jumps", "blocks of 7 cells a side, conductivities from 1e-3 to 1e3", cube(128), 1e-9,
       diffusion(jumps)},
      {"aniso", "coupling along z up to 10,000 times that along x and y", cube(128), 1e-9,
       diffusion(aniso<2>)},
      {"aniso-x", "the same, with x as the strong axis", cube(128), 1e-9, diffusion(aniso<0>)},
      {"aniso-y", "the same, with y as the strong axis", cube(128), 1e-9, diffusion(aniso<1>)},
      {"reservoir", "flow along y through the rock of --permeability", Lattice{3, {60, 220, 85}},
       1e-8, reservoir},
      {"skew", "19 points; conduction 100 times as strong along (3, 2, 1) as across", cube(100),
       1e-8, skew},
      {"three-temperature", "three unknowns a cell that diffuse and exchange heat", cube(80), 1e-8,
       threeTemperature},
      {"projection", "singular pressure equation; density jumps 1000 times across a sheet",
       cube(64), 1e-10, projection},
  };
}

}  // namespace RegionMG::Driver
