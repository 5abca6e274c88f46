#include "GalerkinOracle.hpp"

#include <gtest/gtest.h>

#include <TpetraExt_MatrixMatrix.hpp>

#include "RegionMG_TpetraMatrices.hpp"

namespace RegionMG::Test {
namespace {

/// A solution in region format, from one value per assembled row.
Values toRegion(const RegionMatrix& A, const Vector& rows) {
  Values x = A.makeVector();
  scatter(x, upload(A.assembled().places), Values(rows, sizeof(double)), false);
  A.spreadPrimaries(x);
  return x;
}

Vector atRows(const RegionMatrix& A, const Values& x) {
  const Values rows(A.localRows(), sizeof(double));
  gather(rows, x, upload(A.assembled().places));
  return rows.toHost();
}

Vector times(const Matrix& M, const Vector& x, Teuchos::ETransp mode = Teuchos::NO_TRANS) {
  const bool plain = mode == Teuchos::NO_TRANS;
  MultiVector in(plain ? M.getDomainMap() : M.getRangeMap(), 1);
  MultiVector out(plain ? M.getRangeMap() : M.getDomainMap(), 1);
  for (std::size_t i = 0; i < x.size(); ++i) in.replaceLocalValue(static_cast<int>(i), 0, x[i]);
  M.apply(in, out, mode);
  const auto data = out.getData(0);
  return {data.begin(), data.end()};
}

double distanceOver(const Communicator& comm, const Vector& x, const Vector& y) {
  double squares = 0;
  for (std::size_t i = 0; i < x.size(); ++i) squares += (x[i] - y[i]) * (x[i] - y[i]);
  return std::sqrt(comm.sum(squares) / comm.sum(dot(y, y)));
}

Vector regionProduct(const RegionMatrix& A, const Vector& x) {
  const Values r = A.makeVector();
  A.residual(r, toRegion(A, x), r);
  A.sumIntoPrimaries(r);
  Vector product = atRows(A, r);
  for (double& value : product) value = -value;
  return product;
}

/// P as a Tpetra matrix, one column at a time.
Teuchos::RCP<const Matrix> probeProlongator(const RegionMatrix& fine, const CoarseLevel& coarse) {
  const Numbering columns(fine.comm(), coarse.matrix->localRows());
  Mail<Triplet> entries;
  for (long long column = 0; column < columns.total; ++column) {
    Vector unit(columns.count);
    if (columns.owns(column)) unit[column - columns.first] = 1;
    const Values x = fine.makeVector();
    coarse.transfer->prolongAndAdd(toRegion(*coarse.matrix, unit), x);
    const Vector weights = atRows(fine, x);
    for (int row = 0; row < fine.localRows(); ++row)
      if (weights[row] != 0) entries[fine.comm().rank()].push_back({row, column, weights[row]});
  }
  return toTpetra(fine.comm(), gatherRows(fine.comm(), fine.localRows(), entries), columns);
}

Vector restrictedRows(const CoarseLevel& next, const Values& r) {
  const Values restricted = next.matrix->makeVector();
  next.transfer->restrictTo(r, restricted);
  next.matrix->sumIntoPrimaries(restricted);
  return atRows(*next.matrix, restricted);
}

}  // namespace

void expectGalerkin(const RegionMatrix& fine, const CoarseLevel& next, double tolerance,
                    bool transposed) {
  const Communicator& comm = fine.comm();
  const RegionMatrix& coarse = *next.matrix;
  const auto P = probeProlongator(fine, next);
  const Vector x = randomVector(coarse.localRows(), comm.rank());
  const auto assembled = toTpetra(fine.assembled().matrix);
  const Matrix& A = *assembled;
  Vector expected;
  if (transposed) {
    // In two steps: under OpenMP, Tpetra 13's MultiplyRAP can divide by zero.
    Matrix ap(A.getRowMap(), 0);
    Tpetra::MatrixMatrix::Multiply(A, false, *P, false, ap);
    Matrix rap(P->getDomainMap(), 0);
    Tpetra::MatrixMatrix::Multiply(*P, true, ap, false, rap);
    expected = times(rap, x);
  } else {
    const Values r = fine.makeVector();
    scatter(r, upload(fine.assembled().places), Values(times(A, times(*P, x)), sizeof(double)),
            false);
    expected = restrictedRows(next, r);
  }
  EXPECT_LT(distanceOver(comm, regionProduct(coarse, x), expected), tolerance);
  EXPECT_LT(distanceOver(comm, times(*toTpetra(coarse.assembled().matrix), x), expected),
            tolerance);

  // All copies of a node interpolate alike.
  const Values prolonged = fine.makeVector();
  next.transfer->prolongAndAdd(toRegion(coarse, x), prolonged);
  EXPECT_LT(distanceOver(comm, prolonged.toHost(), toRegion(fine, times(*P, x)).toHost()),
            tolerance);

  // Restriction is P^T, however the residual is shared among the copies.
  const Values r = toRegion(fine, randomVector(fine.localRows(), 5));
  const Values whole = fine.makeVector();
  whole.assign(r);
  fine.sumIntoPrimaries(whole);
  expected =
      transposed ? times(*P, atRows(fine, whole), Teuchos::TRANS) : restrictedRows(next, whole);
  EXPECT_LT(distanceOver(comm, restrictedRows(next, r), expected), tolerance);
}

}  // namespace RegionMG::Test
