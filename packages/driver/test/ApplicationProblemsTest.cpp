#include <algorithm>
#include <numeric>

#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Pores.hpp"
#include "RegionMGDriver_TestTools.hpp"

namespace RegionMG::Driver {
namespace {

void expectProblem(const char* name, const Lattice& size, const Dense& expected) {
  SCOPED_TRACE(name);
  for (const Index regions : {Index{1, 1, 1}, Index{3, 2, 1}})
    expectRowsOf(expected, *buildProblem({name, size, regions}, world()).A, 1e-10);
}

/// The value and the derivative at t of a Lagrange polynomial on the unit interval.
std::array<double, 2> lagrange(int degree, int node, double t) {
  double value = 1;
  double slope = 0;
  for (int other = 0; other <= degree; ++other) {
    if (other == node) continue;
    slope = (slope * (degree * t - other) + value * degree) / (node - other);
    value *= (degree * t - other) / (node - other);
  }
  return {value, slope};
}

/// ∫ ∇φa · ∇φb over a brick of 1 x 1.2 x 0.9, by Gauss's rule of three points.
double byQuadrature(int degree, const Index& a, const Index& b) {
  const double widths[] = {1, 1.2, 0.9};
  const double points[] = {0.5 - std::sqrt(0.15), 0.5, 0.5 + std::sqrt(0.15)};
  const double weights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
  double sum = 0;
  cube(3).all().forEach([&](const Index& q) {
    for (int derived = 0; derived < 3; ++derived) {
      double term = 1 / (widths[derived] * widths[derived]);
      for (int x = 0; x < 3; ++x)
        term *= weights[q[x]] * widths[x] *
                lagrange(degree, a[x], points[q[x]])[x == derived ? 1 : 0] *
                lagrange(degree, b[x], points[q[x]])[x == derived ? 1 : 0];
      sum += term;
    }
  });
  return sum;
}

Dense byElements(int degree, const Lattice& cells) {
  Lattice nodes = cells;
  for (int& extent : nodes.extents) extent = degree * extent + 1;
  Dense A(nodes.all().size(), std::vector<double>(nodes.all().size()));
  const Range local = cube(degree + 1).all();
  local.forEach([&](const Index& a) {
    local.forEach([&](const Index& b) {
      const double entry = byQuadrature(degree, a, b);
      cells.all().forEach([&](const Index& e) {
        double exponent = 2;
        Index p;
        Index q;
        for (int x = 0; x < 3; ++x) {
          exponent *= std::sin((x + 1) * pi * (2 * e[x] + 1) / cells.extents[x]);
          p[x] = degree * e[x] + a[x];
          q[x] = degree * e[x] + b[x];
        }
        if (p == q || (p[0] > 0 && q[0] > 0))
          A[nodes.node(p)][nodes.node(q)] += std::exp(exponent) * entry;
      });
    });
  });
  return A;
}

TEST(ApplicationProblems, FiniteElementsMatchQuadrature) {
  expectProblem("trilinear", {3, {6, 4, 5}}, byElements(1, {3, {5, 3, 4}}));
  expectProblem("triquadratic", {3, {3, 3, 2}}, byElements(2, {3, {3, 3, 2}}));
}

Dense withRowsOnly(const Dense& A, const std::vector<bool>& kept) {
  Dense result;
  for (std::size_t row = 0; row < A.size(); ++row) {
    if (!kept[row]) continue;
    result.emplace_back();
    for (std::size_t column = 0; column < A.size(); ++column)
      if (kept[column]) result.back().push_back(A[row][column]);
  }
  return result;
}

const Lattice lattice{3, {9, 8, 7}};

TEST(ApplicationProblems, TheOceanHasRowsAboveItsFloorOnly) {
  std::vector<bool> wet;
  lattice.all().forEach([&](const Index& c) {
    const double x = (c[0] + 0.5) / 9;
    const double y = (c[1] + 0.5) / 8;
    wet.push_back((c[2] + 0.5) / 7 < 0.5 + 0.3 * std::sin(5 * pi * x) * std::sin(3 * pi * y) +
                                         0.3 * std::sin(11 * x + 17 * y * y));
  });
  const auto conductivity = [&](const Index& c, int axis) {
    return !wet[lattice.node(c)] ? 0.0 : axis == 2 ? 400 : 1;
  };
  Dense A = sumOverFaces(lattice, conductivity, {0, 0, 0});
  for (int top = 0; top < 9 * 8; ++top) A[top][top] += 1e-3;
  expectProblem("ocean", lattice, withRowsOnly(A, wet));

  const System system = buildProblem({"ocean", lattice}, world());
  for (const auto& box : system.layout.boxes()) {
    auto node = box.nodes.begin();
    Range{box.lower, box.upper}.forEach([&](const Index& c) {
      const GlobalOrdinal before = std::count(wet.begin(), wet.begin() + lattice.node(c), true);
      EXPECT_EQ(*node++, wet[lattice.node(c)] ? before : RegionLayout<GlobalOrdinal>::noNode);
    });
  }
}

TEST(ApplicationProblems, NothingFlowsOutOfThePores) {
  const std::vector<bool> pores = poresOf(lattice);
  const auto conductivity = [&](const Index& c, int) { return pores[lattice.node(c)] ? 1.0 : 0; };
  expectProblem("porous", lattice, withRowsOnly(sumOverFaces(lattice, conductivity), pores));
}

TEST(ApplicationProblems, ThePoresAreOnePieceOfNearlyHalfTheCellsAbout8Wide) {
  const Lattice cells = cube(48);
  const std::vector<bool> pores = poresOf(cells);
  std::vector<long long> parent(pores.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](long long cell) {
    while (parent[cell] != cell) cell = parent[cell] = parent[parent[cell]];
    return cell;
  };
  int count = 0;
  int joins = 0;
  int walls = 0;
  cells.all().forEach([&](const Index& c) {
    count += pores[cells.node(c)] ? 1 : 0;
    for (int axis = 0; axis < 3; ++axis) {
      Index next = c;
      if (++next[axis] == 48) continue;
      const long long p = cells.node(c);
      const long long q = cells.node(next);
      walls += pores[p] != pores[q] ? 1 : 0;
      if (!pores[p] || !pores[q] || root(p) == root(q)) continue;
      parent[root(p)] = root(q);
      ++joins;
    }
  });
  EXPECT_EQ(joins, count - 1);
  EXPECT_NEAR(count / cells.nodeCount(), 0.48, 0.02);
  EXPECT_NEAR(3.0 * 47 * 48 * 48 / walls, 8, 1);
}

TEST(ApplicationProblems, GradedCellsCoupleByFaceOverDistance) {
  const double g = 1.08;
  const std::vector<double> widths[] = {{1, g, g * g, g, 1}, {1, g, g, 1}, {1, g, 1}};
  const Lattice cells{3, {5, 4, 3}};
  Dense A(60, std::vector<double>(60));
  cells.all().forEach([&](const Index& c) {
    const double volume = widths[0][c[0]] * widths[1][c[1]] * widths[2][c[2]];
    for (int face = 0; face < 6; ++face) {
      const int x = face / 2;
      Index next = c;
      next[x] += 2 * (face % 2) - 1;
      const bool inside = cells.all().contains(next);
      const double distance = (widths[x][c[x]] + widths[x][inside ? next[x] : c[x]]) / 2;
      const double coupling = volume / widths[x][c[x]] / distance;
      A[cells.node(c)][cells.node(c)] += coupling;
      if (inside) A[cells.node(c)][cells.node(next)] = -coupling;
    }
  });
  expectProblem("graded", cells, A);
}

TEST(ApplicationProblems, TheVortexTakesDifferencesAgainstTheWind) {
  Dense A = sumOverFaces(lattice, [](const Index&, int) { return 1.0; });
  lattice.all().forEach([&](const Index& c) {
    const double x = pi * (c[0] + 0.5) / 9;
    const double y = pi * (c[1] + 0.5) / 8;
    const double z = pi * (c[2] + 0.5) / 7;
    const double v[] = {std::sin(x) * std::cos(y), -std::cos(x) * std::sin(y),
                        0.3 * std::sin(z) * std::cos(2 * x)};
    for (int axis = 0; axis < 3; ++axis) {
      Index upwind = c;
      upwind[axis] -= v[axis] > 0 ? 1 : -1;
      A[lattice.node(c)][lattice.node(c)] += 50 * std::abs(v[axis]);
      if (lattice.all().contains(upwind))
        A[lattice.node(c)][lattice.node(upwind)] -= 50 * std::abs(v[axis]);
    }
  });
  expectProblem("vortex", lattice, A);
  EXPECT_FALSE(buildProblem({"vortex", cube(2)}, world()).isSymmetric);
}

TEST(ApplicationProblems, ImpossibleSizesAreRefused) {
  const auto expectRefusal = [](const char* name, const Lattice& size, const char* cause) {
    expectInputError([&] { buildProblem({name, size}, world()); }, cause);
  };
  expectRefusal("trilinear", cube(1), "trilinear needs a --size of at least 2");
  expectRefusal("triquadratic", {1, {2000000000, 1, 1}}, "more nodes along an axis");
  expectRefusal("ocean", {2, {4, 4, 1}}, "three dimensions");
  expectRefusal("ocean", cube(1), "no cells");
  expectRefusal("porous", cube(100000), "memory");
}

}  // namespace
}  // namespace RegionMG::Driver
