// Sparse products, operators and sweeps against dense matrices.
#include <gtest/gtest.h>

#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_Core.hpp>

#include "Dense.hpp"
#include "RegionMG_SparseOperator.hpp"
#include "RegionMG_SparseProducts.hpp"
#include "RegionMG_SparseSweep.hpp"
#include "RegionMG_SparseTransfer.hpp"

namespace RegionMG::Test {
namespace {

using namespace Details;

class SparseCore : public testing::Test {
 protected:
  void TearDown() override { target() = usual_; }

  /// One to three threads, or a device.
  static void planFor(unsigned seed) {
    target() = {1 + static_cast<int>(seed % 3), seed % 7 == 6, 1};
  }

 private:
  Target usual_ = target();
};

/// Uneven runs of nodes, of which some may be empty.
struct Runs {
  Runs(const Communicator& comm, int nodes, Random& random) {
    std::vector<int> cuts = {0, nodes};
    for (int rank = 1; rank < comm.size(); ++rank) cuts.push_back(between(random, 0, nodes));
    std::sort(cuts.begin(), cuts.end());
    first = cuts[comm.rank()];
    count = cuts[comm.rank() + 1] - first;
  }

  Vector partOf(const Vector& whole, int side) const {
    return {whole.begin() + first * side, whole.begin() + (first + count) * side};
  }

  int first;
  int count;
};

Dense randomBlocks(int rows, int columns, int height, int width, Random& random) {
  Dense M(rows * height, Vector(columns * width));
  for (int row = 0; row < rows; ++row)
    for (int blocks = between(random, 0, 6); blocks > 0; --blocks) {
      const int column = between(random, 0, columns - 1);
      for (int e = 0; e < height * width; ++e)
        M[row * height + e / width][column * width + e % width] =
            between(random, -999, 999) / 777.0;
    }
  return M;
}

Dense transposeOf(const Dense& M) {
  Dense T(M[0].size(), Vector(M.size()));
  for (std::size_t i = 0; i < M.size(); ++i)
    for (std::size_t j = 0; j < T.size(); ++j) T[j][i] = M[i][j];
  return T;
}

Vector times(const Dense& M, const Vector& x) {
  Vector y;
  for (const Vector& row : M) y.push_back(dot(row, x));
  return y;
}

/// With a dominant diagonal.
Dense randomSquare(int nodes, int side, bool symmetric, Random& random) {
  Dense A = randomBlocks(nodes, nodes, side, side, random);
  const Dense T = transposeOf(A);
  for (std::size_t i = 0; i < A.size(); ++i) {
    for (std::size_t j = 0; j < A.size() && symmetric; ++j) A[i][j] += T[i][j];
    A[i][i] += 30.1 * side;
  }
  return A;
}

SparseMatrix distributed(const Communicator& comm, const Dense& M, const Runs& rows,
                         const Runs& columns, int height, int width) {
  Rows own;
  for (int row = rows.first * height; row < (rows.first + rows.count) * height; ++row, own.endRow())
    for (std::size_t column = 0; column < M[row].size(); ++column)
      if (M[row][column] != 0) own.add(static_cast<long long>(column), M[row][column]);
  return SparseMatrix(comm, own, Numbering(comm, columns.count * width)).reblocked(height, width);
}

std::vector<int> consecutive(int count) {
  std::vector<int> places(count);
  for (int i = 0; i < count; ++i) places[i] = i;
  return places;
}

void expectNear(const Vector& x, const Vector& y, double tolerance) {
  ASSERT_EQ(x.size(), y.size());
  for (std::size_t i = 0; i < x.size(); ++i) EXPECT_NEAR(x[i], y[i], tolerance) << "row " << i;
}

constexpr std::array<std::array<int, 2>, 6> shapes = {
    {{1, 1}, {3, 6}, {2, 3}, {6, 6}, {1, 2}, {3, 3}}};

TEST_F(SparseCore, TripleProductsAndTransfersEqualDenseOnes) {
  const Communicator comm(*Tpetra::getDefaultComm());
  for (unsigned seed = 0; seed < 42; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    planFor(seed / 2);
    const auto [fine, coarse] = shapes[seed % shapes.size()];
    const int nodes = between(random, 1, 40);
    const int coarseNodes = between(random, 1, 12);
    const Runs rows(comm, nodes, random);
    const Runs columns(comm, coarseNodes, random);
    const Dense A = randomSquare(nodes, fine, false, random);
    const Dense P = randomBlocks(nodes, coarseNodes, fine, coarse, random);
    const Dense Q = randomBlocks(nodes, coarseNodes, fine, coarse, random);
    const SparseMatrix right = distributed(comm, P, rows, columns, fine, coarse);
    const SparseMatrix product =
        galerkinProduct(distributed(comm, Q, rows, columns, fine, coarse),
                        distributed(comm, A, rows, rows, fine, fine), right);

    const Vector x = randomVector(coarseNodes * coarse, seed);
    const std::vector<long long> ids = product.columnIds();
    Vector y(product.rows());
    for (int row = 0; row < product.rows(); ++row)
      product.forEachEntry(row,
                           [&](int column, double value) { y[row] += value * x[ids[column]]; });
    expectNear(y, columns.partOf(times(transposeOf(Q), times(A, times(P, x))), coarse), 1e-9);

    const SparseTransfer transfer(right, 0, consecutive(rows.count * fine),
                                  consecutive(columns.count * coarse), sizeof(double),
                                  sizeof(double));
    const Values up(rows.count * fine, sizeof(double));
    const Values down(columns.count * coarse, sizeof(double));
    transfer.prolongAndAdd(Values(columns.partOf(x, coarse), sizeof(double)), up);
    transfer.restrictAndAdd(up, down);
    expectNear(up.toHost(), rows.partOf(times(P, x), fine), 1e-12);
    expectNear(down.toHost(), columns.partOf(times(transposeOf(P), times(P, x)), coarse), 1e-11);
  }
}

TEST_F(SparseCore, RoundedCouplingsKeepTheProductAndEveryRowSum) {
  const Communicator comm(*Tpetra::getDefaultComm());
  for (unsigned seed = 0; seed < 42; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    planFor(seed);
    const int side = shapes[seed / 2 % shapes.size()][0];
    const int nodes = between(random, 1, 60);
    const Runs rows(comm, nodes, random);
    const Dense A = randomSquare(nodes, side, seed % 2 == 0, random);
    const SparseOperator U(distributed(comm, A, rows, rows, side, side),
                           consecutive(rows.count * side), {0, sizeof(float), sizeof(double)});
    const auto expectProduct = [&](const Vector& x, double tolerance) {
      const Values y(rows.count * side, sizeof(double));
      U.addProduct(1, Values(rows.partOf(x, side), sizeof(double)), y);
      expectNear(y.toHost(), rows.partOf(times(A, x), side), tolerance);
    };
    expectProduct(randomVector(nodes * side, seed), 1e-5);
    if (side == 1) expectProduct(Vector(nodes, 1), 1e-13);
  }
}

TEST_F(SparseCore, ASymmetricMatrixIsStoredOnceInThirtyTwoBits) {
  const Communicator self{Teuchos::SerialComm<int>()};
  target() = {1, false};
  Random random(1);
  const Runs rows(self, 200, random);
  const SparseMatrix A = distributed(self, randomSquare(200, 1, true, random), rows, rows, 1, 1);
  const SparseOperator U(A, consecutive(200), {0, sizeof(float), sizeof(double)});
  EXPECT_LE(U.bytes(), (A.local().entries() - 200) / 2 * 8 + 200 * 12 + 64);
}

TEST_F(SparseCore, SweepsAreTheTextbooksGaussSeidel) {
  const Communicator self{Teuchos::SerialComm<int>()};
  target() = {1, false};
  for (unsigned seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int side = shapes[seed / 2][0];
    const int nodes = between(random, 2, 25);
    const int size = nodes * side;
    const Runs rows(self, nodes, random);
    const Dense A = randomSquare(nodes, side, seed % 2 == 0, random);
    const SparseOperator U(distributed(self, A, rows, rows, side, side), consecutive(size),
                           {0, sizeof(double), sizeof(double)});
    Buffer<double> inverses(size * side, 0);
    for (int i = 0; i < size; ++i) inverses[i * side + i % side] = 1 / A[i][i];
    const SparseSweep sweep(U.split(), inverses);

    const Vector b = randomVector(size, seed);
    Vector expected(size);
    const auto residual = [&] {
      Vector r = times(A, expected);
      for (int i = 0; i < size; ++i) r[i] = b[i] - r[i];
      return r;
    };
    const auto relax = [&](bool forward) {
      for (int turn = 0; turn < nodes; ++turn) {
        const Vector r = residual();
        const int first = (forward ? turn : nodes - 1 - turn) * side;
        for (int i = first; i < first + side; ++i) expected[i] += r[i] / A[i][i];
      }
    };
    const Values rhs(b, sizeof(double));
    const Values x(size, sizeof(double));
    const Values r(size, sizeof(double));
    sweep.fromZero(rhs, x, r);
    relax(true);
    expectNear(r.toHost(), residual(), 1e-13);
    r.assign(rhs);
    sweep.backward(x, r);
    relax(false);
    r.assign(rhs);
    sweep.forward(x, r);
    relax(true);
    expectNear(r.toHost(), residual(), 1e-13);
    sweep.backwardFromResidual(x, r);
    relax(false);
    expectNear(x.toHost(), expected, 1e-14);
  }
}

}  // namespace
}  // namespace RegionMG::Test
