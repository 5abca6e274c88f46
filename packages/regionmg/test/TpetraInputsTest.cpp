// Each kind of matrix and of coordinates, against the same data in its plainest kind.
#include <gmock/gmock.h>

#include <Ifpack2_DiagonalFilter.hpp>
#include <RegionMG_CreateTpetraPreconditioner.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>

#include "RegionMG_Communicator.hpp"
#include "RegionMG_TrilinosVersions.hpp"
#include "Variants.hpp"

namespace RegionMG::Test {
namespace {

using testing::HasSubstr;
using Teuchos::ParameterList;
using Teuchos::RCP;
using Matrix = Tpetra::CrsMatrix<double>;
using Blocks = Tpetra::BlockCrsMatrix<double>;
using NO = Map::node_type;

RCP<const Matrix> crsOf(const Distributed& problem) {
  return Teuchos::rcp_dynamic_cast<const Matrix>(problem.A);
}

Vector imageOf(const Distributed& problem, const Operator& op) {
  return problem.apply(op, randomVector(problem.model.size(), 1));
}

/// Whole nodes on each rank.
Distributed byNodes(const Model& model) {
  return distributedBy(model, [&](int node, int ranks) { return node * ranks / model.nodes; });
}

RCP<const Map> nodesOf(const Distributed& problem) {
  return Teuchos::rcp(new Map(problem.model.nodes, problem.ownRows.size() / problem.model.equations,
                              0, problem.map->getComm()));
}

RCP<Blocks> blocksOf(const Distributed& problem) {
  const int n = problem.model.equations;
  Tpetra::CrsGraph<> graph(nodesOf(problem), 7 * n * n);
  for (const int row : problem.ownRows)
    for (const auto& entry : problem.model.rows[row])
      graph.insertGlobalIndices(row / n, Teuchos::tuple<GO>(entry.first / n)());
  graph.fillComplete();
  const auto A = Teuchos::rcp(new Blocks(graph, n));
  A->setAllToScalar(0);
  for (const int row : problem.ownRows)
    for (const auto& [column, value] : problem.model.rows[row])
      A->getLocalBlockHostNonConst(graph.getRowMap()->getLocalElement(row / n),
                                   graph.getColMap()->getLocalElement(column / n))(
          row % n, column % n) = value;
  return A;
}

TEST(Inputs, TheTypesMayBeNamedAsInCallsToMueLu) {
  const Distributed problem(filledLattice({12, 11, 5}));
  const ParameterList none;
  const Vector expected = imageOf(problem, *CreateTpetraPreconditioner(problem.A));
  const RCP<Matrix> A = Teuchos::rcp_const_cast<Matrix>(crsOf(problem));
  for (const Preconditioner& M :
       {CreateTpetraPreconditioner<double, int, GO, NO>(A),
        CreateTpetraPreconditioner<double, int, GO, NO>(RCP<Operator>(A), none),
        CreateTpetraPreconditioner<double, int, GO, NO>(problem.A, RegionLayout<GO>(), none),
        CreateTpetraPreconditioner<double>(A), CreateTpetraPreconditioner<const Operator>(A)}) {
    ReuseTpetraPreconditioner<double, int, GO, NO>(A, *M);
    EXPECT_EQ(imageOf(problem, *M), expected);
  }
}

TEST(Inputs, ARowMatrixGivesTheCycleOfItsEntries) {
  const Distributed problem(filledLattice({12, 11, 5}, {1, 10, 0.3}), {Spread::FirstRankEmpty});
  using RowMatrix = Tpetra::RowMatrix<double>;
  const RCP<RowMatrix> rows =
      Teuchos::rcp(new Ifpack2::DiagonalFilter<RowMatrix>(crsOf(problem), 0, 1));
  const Preconditioner M = CreateTpetraPreconditioner(rows);
  const Vector expected = imageOf(problem, *CreateTpetraPreconditioner(problem.A));
  EXPECT_LT(distance(imageOf(problem, *M), expected), 1e-12);
  ReuseTpetraPreconditioner(rows, *M);
  EXPECT_LT(distance(imageOf(problem, *M->systemOperator()), imageOf(problem, *problem.A)), 1e-14);
}

TEST(Inputs, ABlockMatrixGivesTheCycleOfItsEntriesAndTheNumberOfEquations) {
  const Distributed problem = byNodes(filledLattice({8, 7, 6}, {1, 10, 0.3}, 3));
  const RCP<Blocks> A = blocksOf(problem);
  ASSERT_LT(distance(imageOf(problem, *A), imageOf(problem, *problem.A)), 1e-14);
  const Preconditioner M = CreateTpetraPreconditioner(A);
  const Preconditioner plain = CreateTpetraPreconditioner(problem.A, problem.parameters(""));
  EXPECT_LT(distance(imageOf(problem, *M), imageOf(problem, *plain)), 1e-6);

  const Distributed other = byNodes(filledLattice({8, 7, 6}, {1, 100}, 3));
  ReuseTpetraPreconditioner<double, int, GO, NO>(blocksOf(other), *M);
  EXPECT_LT(distance(imageOf(other, *M->systemOperator()), imageOf(other, *other.A)), 1e-14);
}

TEST(Inputs, CoordinatesCountWhereverTheyStandAndGiveTheNumberOfEquations) {
  const Distributed problem = byNodes(filledLattice({8, 7, 6}, {1, 10}, 3));
  const auto coordinates = Teuchos::rcp(new MultiVector(nodesOf(problem), 3));
  for (const int row : problem.ownRows) {
    const int node = row / 3;
    const int at[] = {node % 8, node / 8 % 7, node / 56};
    coordinates->replaceGlobalValue(node, row % 3, at[row % 3]);
  }
  const auto cycleWith = [&](const std::string& assignments, const std::string& holder) {
    ParameterList list;
    setParameters(list, "structured: algorithm=none; smoother: type=CHEBYSHEV;" + assignments);
    (holder.empty() ? list : list.sublist(holder)).set("Coordinates", coordinates);
    return imageOf(problem, *CreateTpetraPreconditioner(problem.A, list));
  };
  const Vector expected = cycleWith("number of equations=3", "user data");
  EXPECT_EQ(cycleWith("", "user data"), expected);
  EXPECT_EQ(cycleWith("", "level 0"), expected);
  EXPECT_EQ(cycleWith("problem: type=Elasticity-3D", ""), expected);
  EXPECT_THAT(errorOf([&] { cycleWith("number of equations=2", "level 0"); }),
              HasSubstr("has 336 rows, but needs 504"));
}

TEST(SystemOperator, NoticesTheLeastChangeOfAnyValue) {
  const Distributed problem(filledLattice({17, 12, 7}));
  const Preconditioner M = problem.precondition();
  const bool last = problem.map->getComm()->getRank() + 1 == problem.map->getComm()->getSize();
  const auto expectNoticed = [&](const std::function<void(double*)>& change) {
    const auto values = [&] { return crsOf(problem)->getLocalMatrixDevice().values; };
    const auto before = Kokkos::create_mirror(values());
    const auto after = Kokkos::create_mirror(values());
    Kokkos::deep_copy(before, values());
    Kokkos::deep_copy(after, before);
    if (last) change(after.data());
    Kokkos::deep_copy(values(), after);
    EXPECT_THAT(errorOf([&] { M->systemOperator(); }), HasSubstr("has changed"));
    Kokkos::deep_copy(values(), before);
  };
  for (int e = 1; e < 1500; e += 97) {
    expectNoticed([&](double* a) { a[e] = std::nextafter(a[e], 0); });
    expectNoticed([&](double* a) { std::transform(a + e, a + e + 4, a + e, std::negate<>()); });
    expectNoticed([&](double* a) { std::rotate(a + e, a + e + 1, a + e + 14); });
  }
  EXPECT_NO_THROW(M->systemOperator());
}

TEST(Messages, DoNotMeetTpetrasOfTheSameTag) {
  const Details::Communicator comm(*Tpetra::getDefaultComm());
  if (comm.size() == 1) GTEST_SKIP() << "one rank sends no messages";
  const int next = (comm.rank() + 1) % comm.size();
  const int previous = (comm.rank() + comm.size() - 1) % comm.size();
  MPI_Comm ofMaps = Teuchos::getRawMpiComm(*comm.teuchos());
  const int foreign = -1;
  MPI_Request sends[3];
  for (int n = 0; n < 3; ++n)
    MPI_Isend(&foreign, 1, MPI_INT, next, comm.plannedTag + n, ofMaps, &sends[n]);
  MPI_Barrier(ofMaps);
  for (int round = 0; round < 2; ++round)
    EXPECT_EQ(comm.collect(Details::Mail<int>{{next, {round}}}), std::vector<int>{round});
  for (int n = 0, got = 0; n < 3; ++n) {
    MPI_Recv(&got, 1, MPI_INT, previous, comm.plannedTag + n, ofMaps, MPI_STATUS_IGNORE);
    EXPECT_EQ(got, foreign);
  }
  MPI_Waitall(3, sends, MPI_STATUSES_IGNORE);
}

TEST(BelosReturnCodes, NameTheCauseWhereTheReleaseHasThem) {
  enum class Old { Converged, Unconverged };
  enum class New {
    Converged,
    Unconverged,
    MaxItersReached,
    NaNDetected,
    BreakdownDetected,
    LossOfAccuracyDetected
  };
  EXPECT_EQ(Details::BelosFailure<Old>::breakdown, Old::Unconverged);
  EXPECT_EQ(Details::BelosFailure<New>::breakdown, New::BreakdownDetected);
  EXPECT_EQ(Details::BelosFailure<New>::outOfIterations, New::MaxItersReached);
}

}  // namespace
}  // namespace RegionMG::Test
