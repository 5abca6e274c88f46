// An application written for MueLu. CMakeLists.txt builds it a second time, against RegionMG, with
// only the header and the namespace changed. Both must find the known solutions.
#include <gtest/gtest.h>

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Tpetra_Core.hpp>
#include <Xpetra_TpetraMultiVector.hpp>
#include <cmath>

#include "RegionMG_ScratchFolder.hpp"

namespace {

using Teuchos::ParameterList;
using Teuchos::RCP;
using SC = double;
using Map = Tpetra::Map<>;
using LO = Map::local_ordinal_type;
using GO = Map::global_ordinal_type;
using NO = Map::node_type;
using Operator = Tpetra::Operator<SC, LO, GO, NO>;
using Matrix = Tpetra::CrsMatrix<SC, LO, GO, NO>;
using MultiVector = Tpetra::MultiVector<SC, LO, GO, NO>;
using Vector = Tpetra::Vector<SC, LO, GO, NO>;
using Preconditioner = MueLu::TpetraOperator<SC, LO, GO, NO>;

// More rows than MueLu solves directly by default.
constexpr int length = 48;
constexpr int width = 44;

const char* const deck = R"xml(<ParameterList name="deck">
  <Parameter name="verbosity" type="string" value="none"/>
  <Parameter name="coarse: max size" type="int" value="40"/>
  <Parameter name="coarse: type" type="string" value="Amesos-KLU"/>
  <Parameter name="aggregation: type" type="string" value="uncoupled"/>
  <Parameter name="smoother: type" type="string" value="CHEBYSHEV"/>
  <ParameterList name="smoother: params">
    <Parameter name="chebyshev: degree" type="int" value="2"/>
    <Parameter name="chebyshev: ratio eigenvalue" type="double" value="7"/>
    <Parameter name="chebyshev: zero starting solution" type="bool" value="true"/>
  </ParameterList>
</ParameterList>)xml";

class Application : public testing::Test {
 protected:
  Application() {
    params.set("verbosity", "none").set("coarse: max size", 40);
    const RCP<const Map> own = nodes;
    for (GO node = own->getMinGlobalIndex(); node <= own->getMaxGlobalIndex(); ++node) {
      const GO column = node / width;
      coordinates->replaceGlobalValue(node, 0, static_cast<SC>(column));
      coordinates->replaceGlobalValue(node, 1, static_cast<SC>(node % width));
    }
  }

  /// Springs from each node to its eight neighbours, and to a wall at one end. With one equation
  /// that is a Laplacian; with two, a plane truss.
  RCP<Matrix> springs(int equations, SC wall = 1, SC stiffness = 1) const {
    const GO first = nodes->getMinGlobalIndex();
    const GO end = nodes->getMaxGlobalIndex() + 1;
    const auto rows = Teuchos::rcp(
        new Map(GO{length} * width * equations, (end - first) * equations, 0, nodes->getComm()));
    auto A = Teuchos::rcp(new Matrix(rows, 20 * equations));
    for (GO row = first * equations; row < end * equations; ++row) {
      const auto add = [&](GO to, SC value) { A->insertGlobalValues(row, 1, &value, &to); };
      const GO node = row / equations;
      if (node < width) add(row, wall);
      for (int neighbour = 0; neighbour < 9; ++neighbour) {
        const int along[] = {neighbour / 3 - 1, neighbour % 3 - 1};
        const GO i = node / width + along[0];
        const GO j = node % width + along[1];
        if (neighbour == 4 || i < 0 || i >= length || j < 0 || j >= width) continue;
        for (int c = 0; c < equations; ++c) {
          const SC k = stiffness * (equations == 1 ? 1 : along[row % equations] * along[c]);
          add(node * equations + c, k);
          add((i * width + j) * equations + c, -k);
        }
      }
    }
    A->fillComplete();
    return A;
  }

  /// The relative residual after so many steps of the conjugate residual method, with all
  /// directions kept, so that the cycle need not be symmetric.
  static SC residualAfter(int steps, const Operator& A, const Operator& M) {
    const RCP<const Map> map = A.getDomainMap();
    Vector x(map);
    Vector b(map);
    for (GO row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row)
      x.replaceGlobalValue(row, 1 + std::sin(static_cast<SC>(row * row)));
    A.apply(x, b);
    x.putScalar(0);
    Vector r(b, Teuchos::Copy);
    std::vector<std::pair<Vector, Vector>> directions;
    for (int step = 0; step < steps && r.norm2() > 1e-10 * b.norm2(); ++step) {
      Vector p(map);
      Vector q(map);
      M.apply(r, p);
      A.apply(p, q);
      for (const auto& [earlierP, earlierQ] : directions) {
        const SC share = q.dot(earlierQ) / earlierQ.dot(earlierQ);
        p.update(-share, earlierP, 1);
        q.update(-share, earlierQ, 1);
      }
      x.update(r.dot(q) / q.dot(q), p, 1);
      A.apply(x, r);
      r.update(1, b, -1);
      directions.emplace_back(p, q);
    }
    return r.norm2() / b.norm2();
  }

  void expectSolved(const RCP<Operator>& A, int steps = 30) {
    const RCP<Preconditioner> M = MueLu::CreateTpetraPreconditioner<SC, LO, GO, NO>(A, params);
    EXPECT_LT(residualAfter(steps, *A, *M), 1e-8);
  }

  RCP<const Map> nodes = Teuchos::rcp(new Map(GO{length} * width, 0, Tpetra::getDefaultComm()));
  RCP<MultiVector> coordinates = Teuchos::rcp(new MultiVector(nodes, 2));
  ParameterList params;
  RegionMG::Test::ScratchFolder folder;
};

TEST_F(Application, CallsEveryOverload) {
  const RCP<Matrix> crs = springs(1);
  const RCP<Operator> A = crs;
  const std::string file = folder.write("deck.xml", deck);
  for (const RCP<Preconditioner>& M :
       {MueLu::CreateTpetraPreconditioner(A), MueLu::CreateTpetraPreconditioner(A, params),
        MueLu::CreateTpetraPreconditioner(A, file),
        MueLu::CreateTpetraPreconditioner<SC, LO, GO, NO>(crs),
        MueLu::CreateTpetraPreconditioner<SC, LO, GO, NO>(crs, params),
        MueLu::CreateTpetraPreconditioner<SC, LO, GO, NO>(crs, file)}) {
    EXPECT_LT(residualAfter(20, *A, *M), 1e-8);
    EXPECT_FALSE(M->hasTransposeApply());
  }
}

TEST_F(Application, ReusesThePreconditioner) {
  params.set("reuse: type", "tP");
  const auto M = MueLu::CreateTpetraPreconditioner<SC, LO, GO, NO>(springs(1), params);
  const RCP<Matrix> A = springs(1, 1e3, 1e-2);
  MueLu::ReuseTpetraPreconditioner<SC, LO, GO, NO>(A, *M);
  EXPECT_LT(residualAfter(20, *A, *M), 1e-8);
  MueLu::ReuseTpetraPreconditioner(A, *M);
  EXPECT_LT(residualAfter(20, *A, *M), 1e-8);
}

TEST_F(Application, NamesItsDeckInTheList) {
  params.set("xml parameter file", folder.write("deck.xml", deck));
  params.sublist("user data").set("Coordinates", coordinates);
  expectSolved(springs(1));
}

TEST_F(Application, GivesCoordinatesForElasticity) {
  params.set("problem: type", "Elasticity-2D");
  using Wrapped = Xpetra::MultiVector<SC, LO, GO, NO>;
  const RCP<Wrapped> wrapped =
      Teuchos::rcp(new Xpetra::TpetraMultiVector<SC, LO, GO, NO>(coordinates));
  for (const char* holder : {"user data", "level 0"}) {
    params.sublist(holder).set("Coordinates", wrapped);
    expectSolved(springs(2), 70);
    params.remove(holder);
  }
}

TEST_F(Application, ChoosesOtherAlgorithms) {
  for (const char* type : {"ConvectionDiffusion", "MHD"}) {
    params.set("problem: type", type);
    expectSolved(springs(1));
  }
  params.set("problem: type", "unknown").set("multigrid algorithm", "emin");
  expectSolved(springs(1));
}

TEST_F(Application, ChoosesCoarseSolvers) {
  for (const char* type : {"Umfpack", "MUMPS"}) {
    params.set("coarse: type", type);
    expectSolved(springs(1));
  }
  params.set("max levels", 2).sublist("level 1").set("coarse: type", "Klu");
  expectSolved(springs(1));
}

TEST_F(Application, FixesTheNullSpaceOfASingularMatrix) {
  params.set("coarse: type", "Klu").sublist("coarse: params").set("fix nullspace", true);
  expectSolved(springs(1, 0));
}

TEST_F(Application, HandsOverABlockMatrix) {
  Tpetra::CrsGraph<LO, GO, NO> graph(nodes, 2);
  for (GO node = nodes->getMinGlobalIndex(); node <= nodes->getMaxGlobalIndex(); ++node)
    graph.insertGlobalIndices(node, Teuchos::tuple<GO>(node, node ^ 1)());
  graph.fillComplete();
  const auto A = Teuchos::rcp(new Tpetra::BlockCrsMatrix<SC, LO, GO, NO>(graph, 2));
  A->setAllToScalar(-1);
  for (LO row = 0; nodes->isNodeLocalElement(row); ++row) {
    const SC block[] = {5, 1, 2, 6};
    const LO column = graph.getColMap()->getLocalElement(nodes->getGlobalElement(row));
    A->replaceLocalValues(row, &column, block, 1);
  }
  // MueLu 13 smooths such a matrix, but does not coarsen it.
  params.set("max levels", 1).set("coarse: type", "RELAXATION");
  expectSolved(A);
}

}  // namespace
