#include "RegionMGDriver_AdaptiveCase.hpp"

#include <algorithm>
#include <cmath>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Text.hpp"
#ifdef REGIONMG_HAVE_MESHES
#include "RegionMG_Exodus.hpp"
#endif

namespace RegionMG::Driver {
namespace {

Point unitLoad(const Point& /*position*/) { return {1, 0, 0}; }

int dimensionOf(const Options& options) {
  const int dimension = options.size ? options.size->dimensions : 3;
  if (dimension == 1) throw InputError(options.problem + " has 2 or 3 dimensions, not 1");
  return dimension;
}

int sizeOf(const Options& options, int usual) {
  if (!options.size) return usual;
  const int* extents = options.size->extents.data();
  if (std::count(extents, extents + options.size->dimensions, extents[0]) <
      options.size->dimensions)
    throw InputError(options.problem + " takes one number as --size");
  return extents[0];
}

CoarseMesh cube(int dimension, int cells) {
  return coarseBrick(std::vector<int>(dimension, cells), {-1, -1, -1}, {1, 1, 1});
}

ForestProblem elementOf(const Options& options, const char* usual) {
  const std::string name = options.element.empty() ? usual : options.element;
  ForestProblem problem;
  problem.degree = name.back() - '0';
  problem.discontinuous = name.front() == 'd';
  return problem;
}

void refineUniformly(AdaptiveCase& one, int times, const Comm& comm) {
  const double growth = std::pow(1 << one.forest.dimension(), std::min(times, 100));
  requireRoomFor(one, growth * static_cast<double>(one.forest.globalCells()), one.description,
                 comm);
  one.forest.refineUniformly(times);
}

AdaptiveCase annulus(const Options& options, const RCP<const Comm>& comm) {
  const int level = sizeOf(options, 7);
  const int trees = options.trees.value_or(1);
  if (level < (trees == 1 ? 5 : 3))
    throw InputError("annulus needs a --size of at least 5, or 3 with several --trees");
  const int dimension = dimensionOf(options);
  requireRoomFor(*comm, 10 * std::pow(trees, dimension), 0, "annulus");
  AdaptiveCase one{formatted("annulus %d", level), Forest(cube(dimension, trees), comm),
                   elementOf(options, "q2"), 0, 1e-10};
  one.problem.load = unitLoad;
  refineUniformly(one, level - 3, *comm);
  // The three steps multiply the cells by about 2^dimension.
  requireRoomFor(one, std::ldexp(one.forest.globalCells(), dimension), one.description, *comm);
  for (const auto& radii : {std::pair{-1.0, 0.55}, {0.3, 0.43}, {0.335, 0.39}})
    one.forest.refine([&](const ForestCell& cell) {
      const double radius = std::hypot(cell.centre[0], cell.centre[1], cell.centre[2]);
      return radius > radii.first && radius < radii.second;
    });
  return one;
}

AdaptiveCase fichera(const Options& options, const RCP<const Comm>& comm) {
  const int cycles = sizeOf(options, 11);
  CoarseMesh mesh = cube(dimensionOf(options), 2);
  mesh.cells.pop_back();
  mesh.sideIds.clear();
  AdaptiveCase one{formatted("fichera %d", cycles), Forest(mesh, comm), elementOf(options, "q2"),
                   cycles, 1e-10};
  one.problem.load = unitLoad;
  one.problem.coefficient = [](const Point& x) {
    return std::min({x[0], x[1], x[2]}) > -0.5 ? 1.0 : 100.0;
  };
  one.forest.refineUniformly();
  return one;
}

/// Radius 1, along z. Each layer has four cells in the core and eight round them.
CoarseMesh cylinder(double length, int layers) {
  constexpr std::array<int, 8> rim = {0, 1, 2, 5, 8, 7, 6, 3};
  constexpr int perLayer = 17;
  CoarseMesh mesh;
  for (int k = 0; k <= layers; ++k) {
    const auto add = [&](int point, double size) {
      const auto [j, i] = std::div(point, 3);
      mesh.points.push_back({size * (i - 1), size * (j - 1), length * k / layers});
    };
    for (int point = 0; point < 9; ++point) add(point, 0.45);
    for (const int point : rim) add(point, 1);
  }
  for (int k = 0; k < layers; ++k) {
    const auto add = [&](const std::array<int, 4>& base) {
      std::array<int, 8>& cell = mesh.cells.emplace_back();
      for (int c = 0; c < 8; ++c) cell[c] = base[c % 4] + perLayer * (k + c / 4);
    };
    for (const int first : {0, 1, 3, 4}) add({first, first + 1, first + 3, first + 4});
    for (int i = 0; i < 8; ++i) add({rim[i], 9 + i, rim[(i + 1) % 8], 9 + (i + 1) % 8});
  }
  mesh.sideIds.assign(mesh.cells.size(), {0, 0, 0, 0, 1, 2});
  // From the core outward, squares turn into circles.
  mesh.bend = [](const Point& p) {
    const double square = std::max(std::abs(p[0]), std::abs(p[1]));
    const double share = std::max(0.0, (square - 0.45) / 0.55);
    const double factor = share > 0 ? 1 + share * (square / std::hypot(p[0], p[1]) - 1) : 1;
    return Point{factor * p[0], factor * p[1], p[2]};
  };
  return mesh;
}

AdaptiveCase dgElasticity(const Options& options, const RCP<const Comm>& comm) {
  if (dimensionOf(options) != 3) throw InputError("dg-elasticity has 3 dimensions");
  const int cycles = sizeOf(options, 2);
  AdaptiveCase one{formatted("dg-elasticity %d", cycles), Forest(cylinder(3, 5), comm),
                   elementOf(options, "dg2"), cycles, 1e-6};
  one.problem.equation = ForestProblem::Equation::Elasticity;
  one.problem.isFixed = [](const Point&, int side) { return side == 1; };
  one.problem.traction = [](const Point&, int side) {
    return side == 2 ? Point{0.01, 0, -0.01} : Point{};
  };
  one.forest.refineUniformly();
  return one;
}

#ifdef REGIONMG_HAVE_MESHES

template <class Set>
std::string listOf(const std::vector<Set>& sets) {
  std::string list;
  for (const Set& set : sets)
    list += formatted("%s%lld%s%s", list.empty() ? "" : ", ", set.id, set.name.empty() ? "" : " ",
                      set.name.empty() ? "" : inQuotes(set.name).c_str());
  return list.empty() ? "none" : list;
}

/// The mesh, with the id 1 on the sides in the named side sets, or with all corners in the named
/// node sets.
CoarseMesh withMarkedSides(Mesh mesh, const std::vector<std::string>& names) {
  std::vector<SideSet> sideSets;
  std::vector<char> marked(mesh.points.size());
  for (const std::string& name : names) {
    const auto isNamed = [&](const auto& set) {
      return lowerCase(set.name) == lowerCase(name) || std::to_string(set.id) == name;
    };
    const auto sides = std::find_if(mesh.sideSets.begin(), mesh.sideSets.end(), isNamed);
    const auto nodes = std::find_if(mesh.nodeSets.begin(), mesh.nodeSets.end(), isNamed);
    if (sides == mesh.sideSets.end() && nodes == mesh.nodeSets.end())
      throw InputError("the mesh has no node set or side set " + inQuotes(name) + "; node sets: " +
                       listOf(mesh.nodeSets) + "; side sets: " + listOf(mesh.sideSets));
    if (sides != mesh.sideSets.end()) sideSets.push_back({1, name, sides->sides});
    if (nodes != mesh.nodeSets.end())
      for (const int node : nodes->nodes) marked[node] = 1;
  }
  mesh.sideSets = sideSets;
  CoarseMesh coarse = coarseMeshOf(mesh);
  for (std::size_t cell = 0; cell < coarse.cells.size(); ++cell) {
    for (int side = 0; side < 2 * coarse.dimension; ++side) {
      bool all = true;
      for (int c = 0; c < 1 << coarse.dimension; ++c)
        all = all && ((c >> (side / 2) & 1) != side % 2 || marked[coarse.cells[cell][c]] != 0);
      if (all) coarse.sideIds[cell][side] = 1;
    }
  }
  return coarse;
}

std::vector<bool> nodesOnMarkedSides(const CoarseMesh& coarse) {
  std::vector<bool> marked(coarse.points.size());
  for (std::size_t cell = 0; cell < coarse.cells.size(); ++cell)
    for (int c = 0; c < 1 << coarse.dimension; ++c)
      for (int axis = 0; axis < coarse.dimension; ++axis)
        if (coarse.sideIds[cell][2 * axis + (c >> axis & 1)] == 1)
          marked[coarse.cells[cell][c]] = true;
  return marked;
}

AdaptiveCase onMesh(const Options& options, const RCP<const Comm>& comm) {
  const Mesh mesh = readExodus(options.mesh, *comm);
  const CoarseMesh coarse = withMarkedSides(mesh, options.dirichlet);
  if (!options.dirichlet.empty())
    Details::requireFixedPieces(mesh, nodesOnMarkedSides(coarse), options.physics == "elasticity");
  AdaptiveCase one{options.mesh,
                   Forest(coarse, comm),
                   elementOf(options, "q2"),
                   options.adapt.value_or(0),
                   1e-8,
                   mesh.notices,
                   false};
  if (!options.dirichlet.empty())
    one.problem.isFixed = [](const Point&, int side) { return side == 1; };
  one.problem.load = unitLoad;
  if (options.physics == "elasticity") {
    // E = 1 and ν = 0.3 under unit gravity, as without --adapt.
    one.problem.equation = ForestProblem::Equation::Elasticity;
    one.problem.coefficient = [](const Point&) { return 1 / 2.6; };
    one.problem.lambda = [](const Point&) { return 0.3 / 0.52; };
    one.problem.load = [flat = mesh.dimension == 2](const Point&) {
      return flat ? Point{0, -1, 0} : Point{0, 0, -1};
    };
  }
  refineUniformly(one, options.refinements.value_or(0), *comm);
  return one;
}

#else

AdaptiveCase onMesh(const Options& options, const RCP<const Comm>&) {
  throw InputError("cannot read " + options.mesh +
                   ": this build has no mesh package; install the Exodus library and rebuild");
}

#endif

}  // namespace

void requireRoomFor(const AdaptiveCase& one, double cells, const std::string& what,
                    const Comm& comm) {
  const ForestProblem& problem = one.problem;
  const int dimension = one.forest.dimension();
  const double nodes = std::pow(problem.degree + 1, dimension);
  const bool elastic = problem.equation == ForestProblem::Equation::Elasticity;
  const double rows = (problem.discontinuous ? nodes : std::pow(problem.degree, dimension)) *
                      (elastic ? dimension : 1);
  // In units of a matrix's entry: a cell's indices, and its data at Gauss points unless it is a
  // box.
  const double entries = nodes * (2 +
                                  (elastic       ? 11
                                   : one.ofBoxes ? 0
                                                 : 6) +
                                  (problem.discontinuous ? 30 : 0));
  requireRoomFor(comm, rows * cells, entries * cells, what);
}

AdaptiveCase adaptiveCase(const Options& options, const RCP<const Comm>& comm) {
  if (!options.mesh.empty()) return onMesh(options, comm);
  if (options.regions || options.refinements)
    throw InputError(options.problem + " takes no --regions or --refine; --size makes it larger");
  const std::string name = lowerCase(options.problem);
  return (name == "annulus" ? annulus : name == "fichera" ? fichera : dgElasticity)(options, comm);
}

}  // namespace RegionMG::Driver
