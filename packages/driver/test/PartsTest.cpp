#include <map>

#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Partition.hpp"
#include "RegionMGDriver_TestTools.hpp"

namespace RegionMG::Driver {
namespace {

/// Compares the matrix, and checks that b is the flow from below the layer k = 0 of some parts.
void expectSystem(const char* name, const Lattice& size, const Dense& A,
                  const std::vector<double>& inflow) {
  SCOPED_TRACE(name);
  const System system = buildProblem({name, size}, world());
  expectRowsOf(A, *system.A, 1e-14);
  const auto rows = localRowsOf(*system.A).rows;
  const auto b = localValuesOf(*system.b);
  const long long cells = size.all().size();
  for (std::size_t at = 0; at < rows.size(); ++at)
    EXPECT_EQ(b[at], size.indexOf(rows[at] % cells)[2] == 0 ? inflow[rows[at] / cells] : 0);

  std::vector<GlobalOrdinal> listed, numbered;
  for (const auto& box : system.layout.boxes()) {
    listed.insert(listed.end(), box.nodes.begin(), box.nodes.end());
    Range{box.lower, box.upper}.forEach(
        [&](const Index& at) { numbered.push_back(box.region * cells + size.node(at)); });
  }
  EXPECT_EQ(listed, rows);
  EXPECT_EQ(listed, numbered);
}

TEST(Parts, TheCubesAreOneLatticeRenumbered) {
  const Lattice size{3, {4, 3, 5}}, whole{3, {8, 6, 5}};
  const auto partOf = [](const Index& c) { return c[0] / 4 + 2 * (c[1] / 3); };
  std::vector<long long> rowOf;
  whole.all().forEach([&](const Index& c) {
    rowOf.push_back(size.node({c[0] % 4, c[1] % 3, c[2]}) + 60LL * partOf(c));
  });

  for (const auto& problem : {std::pair{"cubes", "...."},
                              {"cubes-a", "iiii"},
                              {"cubes-b", "ijij"},
                              {"cubes-c", "ikkj"}}) {
    const auto strength = [&](int part, int axis) {
      return problem.second[part] == "ijk"[axis] ? 100.0 : 1.0;
    };
    const Dense joined =
        sumOverFaces(whole, [&](const Index& c, int axis) { return strength(partOf(c), axis); });
    Dense A = joined;
    for (std::size_t p = 0; p < A.size(); ++p)
      for (std::size_t q = 0; q < A.size(); ++q) A[rowOf[p]][rowOf[q]] = joined[p][q];
    expectSystem(problem.first, size, A,
                 {strength(0, 2), strength(1, 2), strength(2, 2), strength(3, 2)});
  }
}

TEST(Parts, ThreePointCouplesTheCellsOfThreeRhombiThatShareAnEdge) {
  // Cells are neighbours if a side of each has the same midpoint. The common edge is at the origin,
  // from which the seams run along west, south and (1, 1).
  constexpr int n = 4;
  const Lattice size{3, {n, n, 3}};
  const auto place = [](int part, int i, int j) {
    if (part == 0) return std::pair{i - 2 * n, j - 2 * n};
    return part == 1 ? std::pair{i - 2 * n + j, j} : std::pair{i, j - 2 * n + i};
  };
  Dense A(144, std::vector<double>(144));
  std::map<std::pair<std::pair<int, int>, int>, int> seen;
  for (int row = 0; row < 144; ++row) {
    const auto [i, j, k] = size.indexOf(row % 48);
    A[row][row] = 6;
    if (k > 0) A[row][row - 16] = A[row - 16][row] = -1;
    for (const auto& [di, dj] : {std::pair{0, 1}, {2, 1}, {1, 0}, {1, 2}}) {
      const auto [side, isNew] = seen.insert({{place(row / 48, 2 * i + di, 2 * j + dj), k}, row});
      if (!isNew) A[row][side->second] = A[side->second][row] = -1;
    }
  }
  expectSystem("three-point", size, A, {1, 1, 1});
}

TEST(Parts, SamrCouplesCellsThatTouchInSpace) {
  const Lattice size{3, {8, 4, 6}};
  constexpr int cells = 192;
  // In widths of a fine cell. The patch starts at the coarse cell (2, 1, 1).
  const Range patch{{4, 2, 2}, {11, 5, 7}};
  const Lattice space{3, {16, 8, 12}};
  const auto rowAt = [&](const Index& p) {
    return patch.contains(p) ? cells + patch.offset(p) : size.node({p[0] / 2, p[1] / 2, p[2] / 2});
  };
  Dense A(2UL * cells, std::vector<double>(2UL * cells));
  space.all().forEach([&](const Index& p) {
    for (int face = 0; face < 6; ++face) {
      Index q = p;
      q[face % 3] += face < 3 ? 1 : -1;
      const bool inside = space.all().contains(q);
      if (inside && rowAt(p) == rowAt(q)) continue;
      // A coarse cell's face is met four times.
      const double flow = patch.contains(p) != patch.contains(q) ? 2.0 / 3
                          : patch.contains(p)                    ? 1
                                                                 : 0.25;
      A[rowAt(p)][rowAt(p)] += flow;
      if (inside) A[rowAt(p)][rowAt(q)] -= flow;
    }
  });
  for (int row = 0; row < cells; ++row)
    if (A[row][row] == 0) A[row][row] = 1;
  expectSystem("samr", size, A, {1, 0});
}

TEST(Parts, ImpossibleRequestsAreRefused) {
  expectInputError([] { buildProblem({"cubes", cube(4), {2, 1, 1}}, world()); }, "no --regions");
  expectInputError([] { buildProblem({"cubes", Lattice{2, {4, 4, 1}}}, world()); }, "three dim");
  expectInputError([] { buildProblem({"three-point", Lattice{3, {4, 5, 4}}}, world()); }, "NX");
  expectInputError([] { buildProblem({"samr", cube(7)}, world()); }, "even");
  expectInputError([] { buildProblem({"samr", cube(100000)}, world()); }, "memory");
}

TEST(Parts, AnyNumberOfRanksTilesThemEvenlyAndWholeWhereThatBalances) {
  const Lattice size = cube(24);
  const long long cells = size.all().size();
  for (const int parts : {2, 3, 4}) {
    for (int ranks = 1; ranks <= 32; ++ranks) {
      SCOPED_TRACE(testing::Message() << parts << " parts on " << ranks << " ranks");
      std::vector<int> owners(parts * cells);
      int boxes = 0;
      for (int rank = 0; rank < ranks; ++rank) {
        long long load = 0;
        for (const PartBox& owned : partitionParts(size, parts, rank, ranks)) {
          owned.box.forEach(
              [&](const Index& at) { ++owners.at(owned.part * cells + size.node(at)); });
          load += owned.box.size();
          ++boxes;
        }
        EXPECT_LE(2 * load * ranks, 3 * cells * parts);
      }
      EXPECT_EQ(owners, std::vector<int>(owners.size(), 1));
      EXPECT_EQ(boxes == parts, parts % ranks == 0);
    }
  }
}

}  // namespace
}  // namespace RegionMG::Driver
