#include "RegionMGDriver_ApplicationProblems.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Diffusion.hpp"
#include "RegionMGDriver_LatticeProblems.hpp"
#include "RegionMGDriver_Pores.hpp"
#include "RegionMGDriver_TensorElements.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

Conductivity uniform(const Index&) { return {1, 1, 1}; }

System elements(int degree, const Lattice& cells, const ProblemRequest& request,
                const RCP<const Comm>& comm) {
  Lattice nodes = cells;
  for (int axis = 0; axis < cells.dimensions; ++axis) {
    if (cells.extents[axis] > (std::numeric_limits<int>::max() - 1) / degree)
      throw InputError("--size has more nodes along an axis than can be numbered");
    nodes.extents[axis] = degree * cells.extents[axis] + 1;
  }
  const auto conductivity = [&](const Index& cell) {
    return smoothConductivity(cells.centre(cell));
  };
  return assembleElements({conductivity, degree, {1, 1.2, 0.9}, true}, nodes, request, comm);
}

System trilinear(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  Lattice cells = size;
  for (int axis = 0; axis < size.dimensions; ++axis) --cells.extents[axis];
  return elements(1, cells, request, comm);
}

System triquadratic(const Lattice& size, const ProblemRequest& request,
                    const RCP<const Comm>& comm) {
  return elements(2, size, request, comm);
}

/// The share of a lattice in which only some cells have rows, numbered with i fastest. Every rank
/// works out the whole mask.
LatticeShare shareSomeCells(const Lattice& size, const ProblemRequest& request, const Comm& comm,
                            std::vector<bool> (*maskOf)(const Lattice&)) {
  if (size.dimensions != 3) throw InputError(request.name + " needs three dimensions");
  LatticeShare share = shareCells(size, request.regions, 1, comm);
  requireRoomOnEachRank(comm, 24 * size.nodeCount(), size.nodeCount(),
                        "the mask of " + request.name);
  int count = 0;
  for (const bool kept : maskOf(size)) share.numbers.push_back(kept ? count++ : -1);
  if (count == 0) throw InputError(request.name + " has no cells at this --size; use a larger one");
  return share;
}

std::vector<bool> waterOf(const Lattice& size) {
  std::vector<double> depths;
  Range{{0, 0, 0}, {size.extents[0] - 1, size.extents[1] - 1, 0}}.forEach([&](const Index& cell) {
    const auto [x, y, z] = size.centre(cell);
    depths.push_back(0.5 + 0.3 * std::sin(5 * pi * x) * std::sin(3 * pi * y) +
                     0.3 * std::sin(11 * x + 17 * y * y));
  });
  std::vector<bool> water;
  for (int k = 0; k < size.extents[2]; ++k)
    for (const double depth : depths) water.push_back(size.centre({0, 0, k})[2] < depth);
  return water;
}

/// The layer k = 0 is the top.
System ocean(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  Diffusion problem{[](const Index&) { return Conductivity{1, 1, 400}; }};
  problem.dirichlet = {false, false, false};
  problem.absorption = [](const Index& cell) { return cell[2] == 0 ? 1e-3 : 0; };
  return assembleDiffusion(problem, shareSomeCells(size, request, *comm, waterOf), comm);
}

System porous(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  return assembleDiffusion({uniform}, shareSomeCells(size, request, *comm, poresOf), comm);
}

/// A cell conducts as its cross-section over its width. The harmonic mean of two such is their
/// common face over the distance between their centres.
System graded(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  const auto conductivity = [&](const Index& cell) {
    Position w;
    for (int axis = 0; axis < 3; ++axis)
      w[axis] = std::pow(1.08, std::min(cell[axis], size.extents[axis] - 1 - cell[axis]));
    return Conductivity{w[1] * w[2] / w[0], w[0] * w[2] / w[1], w[0] * w[1] / w[2]};
  };
  return assembleDiffusion({conductivity}, shareCells(size, request.regions, 1, *comm), comm);
}

System vortex(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  Diffusion problem{uniform};
  problem.velocity = [&](const Index& cell) {
    constexpr double peclet = 50;
    const auto [x, y, z] = size.centre(cell);
    return Position{peclet * std::sin(pi * x) * std::cos(pi * y),
                    -peclet * std::cos(pi * x) * std::sin(pi * y),
                    peclet * 0.3 * std::sin(pi * z) * std::cos(2 * pi * x)};
  };
  return assembleDiffusion(problem, shareCells(size, request.regions, 1, *comm), comm);
}

}  // namespace

std::vector<GalleryProblem> applicationProblems() {
  return {
      {"trilinear", "Q1 elements with the conductivity of smooth; --size counts nodes", cube(80),
       1e-8, trilinear},
      {"triquadratic", "the same with Q2 elements; --size counts cells", cube(30), 1e-8,
       triquadratic},
      {"ocean", "a basin with an uneven floor, coupled 400 times as strongly along z",
       Lattice{3, {200, 180, 40}}, 1e-8, ocean},
      {"porous", "laplace in the connected pores of a random solid", cube(110), 1e-8, porous},
      {"graded", "cells that grow by 8% from each wall to the middle", cube(100), 1e-8, graded},
      {"vortex", "laplace with upwind convection at a cell Peclet number of 50", cube(88), 1e-8,
       vortex},
  };
}

}  // namespace RegionMG::Driver
