#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <map>
#include <numeric>

#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Options.hpp"
#include "RegionMGDriver_Random.hpp"
#include "RegionMGDriver_Renumber.hpp"
#include "RegionMGDriver_TestTools.hpp"

namespace RegionMG::Driver {
namespace {

constexpr Numbering allNumberings[] = {Numbering::Natural, Numbering::Rcm, Numbering::Morton,
                                       Numbering::Random, Numbering::Component};

System renumbered(const ProblemRequest& request, Numbering numbering) {
  System system = buildProblem(request, world());
  renumber(system, numbering, world());
  return system;
}

/// The new number of each row. The gallery's b has a different value in each, which gives it away.
std::vector<int> permutationOf(const System& system) {
  const auto map = system.b->getMap();
  std::vector<int> numbers(map->getGlobalNumElements());
  std::map<double, std::size_t> rowOf;
  for (std::size_t row = 0; row < numbers.size(); ++row) rowOf[2 * hashToUnit(row) - 1] = row;
  int local = 0;
  for (const double value : localValuesOf(*system.b))
    numbers[rowOf.at(value)] = static_cast<int>(map->getGlobalElement(local++));
  MPI_Allreduce(MPI_IN_PLACE, numbers.data(), static_cast<int>(numbers.size()), MPI_INT, MPI_SUM,
                MPI_COMM_WORLD);
  return numbers;
}

Dense permuted(const Matrix& A, const std::vector<int>& numbers) {
  const LocalRows rows = localRowsOf(A);
  Dense result(numbers.size(), std::vector<double>(numbers.size()));
  for (std::size_t row = 0; row < rows.rows.size(); ++row)
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at)
      result[numbers[rows.rows[row]]][numbers[rows.columns[at]]] = rows.values[at];
  for (std::vector<double>& row : result)
    MPI_Allreduce(MPI_IN_PLACE, row.data(), static_cast<int>(row.size()), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
  return result;
}

void expectOnePermutation(const ProblemRequest& request, Numbering numbering) {
  SCOPED_TRACE(request.name + ", " + nameOf(numbering));
  const System before = buildProblem(request, world());
  const System after = renumbered(request, numbering);
  const std::vector<int> numbers = permutationOf(after);
  expectRowsOf(permuted(*before.A, numbers), *after.A);

  const int equations = equationsOf(before);
  const bool together = numbering != Numbering::Component;
  EXPECT_TRUE(after.b->getMap()->isContiguous());
  EXPECT_LT(std::abs(static_cast<double>(after.b->getLocalLength()) -
                     static_cast<double>(numbers.size()) / world()->getSize()),
            together ? equations : 1);
  ASSERT_EQ(after.layout.boxes().size(), before.layout.boxes().size());
  for (std::size_t box = 0; box < before.layout.boxes().size(); ++box) {
    std::vector<GlobalOrdinal> nodes = before.layout.boxes()[box].nodes;
    for (GlobalOrdinal& node : nodes)
      if (node != RegionLayout<GlobalOrdinal>::noNode)
        node = numbers[node * equations] / (together ? equations : 1);
    EXPECT_EQ(after.layout.boxes()[box].nodes, nodes);
  }
}

TEST(Numbering, TheMatrixTheRightHandSideAndTheLayoutGetOnePermutation) {
  for (const Numbering numbering : allNumberings) {
    expectOnePermutation({"three-temperature", Lattice{3, {5, 3, 3}}, {2, 1, 2}}, numbering);
    expectOnePermutation({"ocean", Lattice{3, {7, 6, 4}}}, numbering);
    expectOnePermutation({"trilinear", cube(4)}, numbering);
    expectOnePermutation({"vortex", Lattice{1, {2, 1, 1}}}, numbering);
  }
}

TEST(Numbering, MortonInterleavesTheBitsOfTheIndices) {
  EXPECT_EQ(permutationOf(renumbered({"laplace", Lattice{2, {4, 3, 1}}}, Numbering::Morton)),
            (std::vector<int>{0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 10, 11}));
  const std::vector<int> numbers =
      permutationOf(renumbered({"laplace", cube(4)}, Numbering::Morton));
  EXPECT_EQ(numbers[cube(4).node({1, 2, 3})], 0b110101);
}

TEST(Numbering, CuthillMcKeeGoesDiagonalByDiagonalFromACorner) {
  const Lattice lattice{3, {7, 5, 4}};
  const std::vector<int> numbers = permutationOf(renumbered({"laplace", lattice}, Numbering::Rcm));
  const Index start =
      lattice.indexOf(std::max_element(numbers.begin(), numbers.end()) - numbers.begin());
  std::vector<int> distances(numbers.size());
  lattice.all().forEach([&](const Index& at) {
    for (int axis = 0; axis < 3; ++axis)
      distances[numbers[lattice.node(at)]] += std::abs(at[axis] - start[axis]);
  });
  EXPECT_EQ(distances.front(), 6 + 4 + 3);
  EXPECT_TRUE(std::is_sorted(distances.rbegin(), distances.rend()));
}

TEST(Numbering, RandomShufflesWithinEachRank) {
  const int run = 240 / world()->getSize();
  const std::vector<int> numbers =
      permutationOf(renumbered({"laplace", Lattice{3, {8, 6, 5}}}, Numbering::Random));
  int successions = 0;
  for (int row = 0; row < 240; ++row) {
    EXPECT_EQ(numbers[row] / run, row / run);
    if (row > 0 && numbers[row] == numbers[row - 1] + 1) ++successions;
  }
  EXPECT_LT(successions, 15);
}

TEST(Numbering, ComponentPutsOneUnknownAfterAnother) {
  const System system =
      renumbered({"three-temperature", Lattice{1, {3, 1, 1}}}, Numbering::Component);
  EXPECT_EQ(permutationOf(system), (std::vector<int>{0, 3, 6, 1, 4, 7, 2, 5, 8}));
  EXPECT_EQ(system.parameters.get<std::string>("unknown ordering"), "component");
}

TEST(Numbering, CoordinatesFollowTheirNodesAndASolutionIsWrittenInTheOldOrder) {
  for (const Numbering numbering : allNumberings) {
    System system = buildProblem({"three-temperature", cube(4)}, world());
    const RCP<const Map> nodes = Teuchos::rcp(new Map(64, 0, world()));
    const RCP<MultiVector> ids =
        makeVector(nodes, [](GlobalOrdinal node) { return static_cast<double>(node); });
    system.parameters.sublist("user data").set("Coordinates", ids);
    const std::vector<double> b = localValuesOf(*system.b);
    std::vector<double> written;
    system.writeSolution = [&](const std::string&, const Vector& x) { written = localValuesOf(x); };

    renumber(system, numbering, world());
    system.writeSolution("", *system.b);
    EXPECT_EQ(written, b);
    const std::vector<int> numbers = permutationOf(system);
    const auto moved = system.parameters.sublist("user data").get<RCP<MultiVector>>("Coordinates");
    int local = 0;
    for (const double old : localValuesOf(*moved->getVector(0)))
      EXPECT_EQ(
          numbers[3 * static_cast<std::size_t>(old)],
          moved->getMap()->getGlobalElement(local++) * (numbering == Numbering::Component ? 1 : 3));
  }
}

TEST(Numbering, ABareSystemHasNoLayoutAndNoParameters) {
  System system = renumbered({"three-temperature", cube(3)}, Numbering::Component);
  makeBare(system);
  EXPECT_TRUE(system.layout.boxes().empty());
  EXPECT_EQ(system.parameters.numParams(), 0);
}

TEST(Numbering, MistakesAreNamed) {
  const auto expectRefusal = [](const char* source, const char* option, const char* cause) {
    expectInputError([&] { parseOptions({source, option}); }, cause);
  };
  expectRefusal("--problem=p", "--numbering=hilbert", "natural, rcm, morton, random or component");
  expectRefusal("--matrix=m", "--numbering=rcm", "--numbering goes with --mesh or --problem");
  expectRefusal("--matrix=m", "--bare", "--bare goes with --mesh or --problem");
  expectRefusal("--problem=fichera", "--bare", "a forest has none");
}

}  // namespace
}  // namespace RegionMG::Driver
