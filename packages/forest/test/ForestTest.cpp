#include <algorithm>
#include <map>

#include "TestForests.hpp"

namespace RegionMG::Test {
namespace {

TEST(Partition, SevenLeavesOnThreeRanksTakeSixStepsAtHalfEfficiency) {
  Forest forest(unitBrick(2, 1), world());
  forest.refineUniformly();
  forest.refine(
      [](const ForestCell& cell) { return cell.centre[0] < 0.5 && cell.centre[1] > 0.5; });
  const PartitionModel model = forest.partitionModel(3);
  EXPECT_EQ(forest.globalCells(), 7);
  EXPECT_EQ(model.work, 6);
  EXPECT_DOUBLE_EQ(model.efficiency, 0.5);
}

// Table 1 of Clevenger, Heister, Kanschat and Kronbichler. Its cell counts are those of a second
// shell that ends at 0.42, where their text has 0.43.
TEST(Partition, TheAnnulusOn1024RanksHasThePublishedCellsAndEfficiency) {
  Forest forest(coarseBrick({5, 5, 5}, {-1, -1, -1}, {1, 1, 1}), world());
  forest.refineUniformly(4);
  for (const auto& radii : {std::pair{0.0, 0.55}, {0.3, 0.42}, {0.335, 0.39}})
    forest.refine([&](const ForestCell& cell) {
      const Point& x = cell.centre;
      const double radius = std::sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]);
      return radius > radii.first && radius < radii.second;
    });
  const PartitionModel model = forest.partitionModel(1024);
  std::vector<long long> cells;
  cells.reserve(model.levels.size());
  for (const PartitionModel::Level& level : model.levels) cells.push_back(level.cells);
  EXPECT_EQ(cells,
            (std::vector<long long>{125, 1000, 8000, 64000, 512000, 357760, 809984, 2977280}));
  EXPECT_NEAR(model.efficiency, 0.308, 0.005);
  EXPECT_NEAR(model.communicationRatio, 0.003, 0.001);
  RecordProperty("efficiency", std::to_string(model.efficiency));
  RecordProperty("ratio", std::to_string(model.communicationRatio));
}

/// From the whole forest of a unit brick of two cells a side, with an owner for every cell.
std::vector<PartitionModel::Level> countedOneByOne(const Forest& whole, int ranks) {
  std::vector<std::map<std::array<int, 3>, int>> owners(whole.levels());
  std::vector<std::map<int, long long>> loads(whole.levels());
  std::vector<PartitionModel::Level> levels(whole.levels());
  for (int leaf = 0; leaf < whole.localCells(); ++leaf) {
    const int rank = static_cast<int>(1LL * leaf * ranks / whole.localCells());
    const ForestCell cell = whole.cell(leaf);
    int parentsRank = rank;
    for (int level = 0; level <= cell.level; ++level) {
      std::array<int, 3> index{};
      for (int a = 0; a < 3; ++a) index[a] = static_cast<int>(cell.centre[a] * (2 << level));
      const auto [entry, isNew] = owners[level].emplace(index, rank);
      if (isNew) {
        ++levels[level].cells;
        levels[level].work = std::max(levels[level].work, ++loads[level][rank]);
        if (parentsRank != rank) ++levels[level].ghosts;
      }
      parentsRank = entry->second;
    }
  }
  return levels;
}

TEST(Partition, TheModelAgreesWithCountingEveryCell) {
  for (const int dimension : {2, 3}) {
    Forest forest(unitBrick(dimension, 2), world());
    Forest whole(unitBrick(dimension, 2), commOf(MPI_COMM_SELF));
    refineAtRandom(forest, 0.3, 7 - dimension, 1);
    refineAtRandom(whole, 0.3, 7 - dimension, 1);
    for (const int ranks : {1, 2, 3, 7, 100, 100000}) {
      const auto expected = countedOneByOne(whole, ranks);
      const auto found = forest.partitionModel(ranks).levels;
      ASSERT_EQ(found.size(), expected.size());
      for (std::size_t l = 0; l < found.size(); ++l)
        EXPECT_EQ(std::tie(found[l].cells, found[l].work, found[l].ghosts),
                  std::tie(expected[l].cells, expected[l].work, expected[l].ghosts))
            << "level " << l << " on " << ranks << " ranks";
    }
  }
}

TEST(Forest, LeavesThatShareACornerDifferByAtMostOneLevel) {
  for (const int dimension : {2, 3}) {
    Forest forest(scrambledBrick(dimension, 2, 0, 4), commOf(MPI_COMM_SELF));
    for (int time = 0; time < 5; ++time)
      forest.refine([&](const ForestCell& cell) {
        const Point& x = cell.centre;
        const double reach = 0.5 / (1 << cell.level);
        return std::max({x[0], x[1], x[2]}) < 0.5 && std::min(x[0], x[1]) > 0.5 - reach &&
               (dimension == 2 || x[2] > 0.5 - reach);
      });
    ASSERT_EQ(forest.levels(), 6);
    std::map<Point, std::vector<int>> levelsAt;
    for (int leaf = 0; leaf < forest.localCells(); ++leaf)
      for (int c = 0; c < 1 << dimension; ++c)
        levelsAt[forest.cell(leaf).corners[c]].push_back(forest.cell(leaf).level);
    for (const auto& [corner, levels] : levelsAt) {
      const auto [low, high] = std::minmax_element(levels.begin(), levels.end());
      EXPECT_LE(*high - *low, 1);
    }
  }
}

TEST(Forest, RefinesTheLargestIndicatorsAndThoseThatTie) {
  for (const auto& [fraction, columns] : {std::pair{0.0, 0}, {0.25, 2}, {0.26, 3}, {1.0, 8}}) {
    Forest forest(unitBrick(2, 8), world());
    std::vector<double> indicators(forest.localCells());
    for (int leaf = 0; leaf < forest.localCells(); ++leaf)
      indicators[leaf] =
          1e-200 * (forest.cell(leaf).centre[0] + 1e-9 * forest.cell(leaf).centre[1]);
    forest.refineLargest(indicators, fraction);
    EXPECT_EQ(forest.globalCells(), 64 + 3 * 8 * columns);
    for (int leaf = 0; leaf < forest.localCells(); ++leaf)
      EXPECT_EQ(forest.cell(leaf).level, forest.cell(leaf).centre[0] > 1 - columns / 8.0 ? 1 : 0);
  }
}

TEST(Forest, RefusesABadCoarseMeshOnEveryRank) {
  const bool last = world()->getRank() + 1 == world()->getSize();
  const auto refuses = [&](const char* cause, const std::function<void(CoarseMesh&)>& spoil) {
    CoarseMesh mesh = unitBrick(3, 2);
    if (last) spoil(mesh);
    expectRefusal(cause, [&] { Forest(mesh, world()); });
  };
  refuses("2 or 3 dimensions", [](CoarseMesh& mesh) { mesh.dimension = 1; });
  refuses("cells, not 0", [](CoarseMesh& mesh) { mesh.cells.clear(); });
  refuses("side ids for 7", [](CoarseMesh& mesh) { mesh.sideIds.pop_back(); });
  refuses("has point 27", [](CoarseMesh& mesh) { mesh.cells[1][3] = 27; });
  refuses("twice", [](CoarseMesh& mesh) { mesh.cells[0][1] = mesh.cells[0][0]; });
  refuses("inverted", [](CoarseMesh& mesh) { std::swap(mesh.cells[0][0], mesh.cells[0][1]); });
  refuses("collapsed", [](CoarseMesh& mesh) { mesh.points[0][0] = std::nan(""); });
  refuses("more than two", [](CoarseMesh& mesh) { mesh.cells[7] = mesh.cells[0]; });
  if (world()->getSize() > 1)
    refuses("different", [](CoarseMesh& mesh) { std::swap(mesh.cells[0], mesh.cells[1]); });
  expectRefusal("positive counts", [] { coarseBrick({2, 0}, {}, {1, 1, 1}); });
}

TEST(Forest, RefusesBadRefinementsOnEveryRank) {
  Forest forest(unitBrick(3, 2), world());
  std::vector<double> ones(forest.localCells(), 1);
  expectRefusal("fraction", [&] { forest.refineLargest(ones, 1.5); });
  expectRefusal("0 indicators", [&] { forest.refineLargest({}, 0.5); });
  if (world()->getRank() == 0) ones[0] = std::nan("");
  expectRefusal("finite", [&] { forest.refineLargest(ones, 0.5); });
  expectRefusal("at least one rank", [&] { forest.partitionModel(0); });
  expectRefusal("no cell", [&] { forest.cell(8); });
  const auto atOrigin = [](const ForestCell& cell) { return cell.corners[0] == Point{}; };
  while (forest.levels() < 19) forest.refine(atOrigin);
  expectRefusal("no deeper level", [&] { forest.refine(atOrigin); });
}

}  // namespace
}  // namespace RegionMG::Test
