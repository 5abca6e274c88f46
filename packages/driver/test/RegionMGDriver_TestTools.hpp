#ifndef REGIONMGDRIVER_TESTTOOLS_HPP
#define REGIONMGDRIVER_TESTTOOLS_HPP

#include <gtest/gtest.h>
#include <mpi.h>

#include <Tpetra_Core.hpp>
#include <cmath>
#include <string>
#include <vector>

#include "RegionMGDriver_Lattice.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {

using Dense = std::vector<std::vector<double>>;

inline RCP<const Comm> world() { return Tpetra::getDefaultComm(); }

/// Compares this rank's rows with those of a dense matrix.
inline void expectRowsOf(const Dense& expected, const Matrix& A, double tolerance = 0) {
  const LocalRows local = localRowsOf(A);
  for (std::size_t row = 0; row < local.rows.size(); ++row) {
    std::vector<double> found(expected.size());
    for (std::size_t at = local.starts[row]; at < local.starts[row + 1]; ++at)
      found.at(local.columns[at]) += local.values[at];
    const std::vector<double>& wanted = expected.at(local.rows[row]);
    for (std::size_t column = 0; column < wanted.size(); ++column)
      EXPECT_NEAR(found[column], wanted[column], tolerance * std::abs(wanted[column]))
          << "row " << local.rows[row] << ", column " << column;
  }
  long long rows = static_cast<long long>(local.rows.size());
  MPI_Allreduce(MPI_IN_PLACE, &rows, 1, MPI_LONG_LONG, MPI_SUM, MPI_COMM_WORLD);
  EXPECT_EQ(rows, static_cast<long long>(expected.size()));
}

/// Sums the matrix face by face, where the gallery goes row by row.
template <class Conductivity>
Dense sumOverFaces(const Lattice& lattice, const Conductivity& conductivity,
                   const Index& dirichlet = {1, 1, 1}) {
  const auto n = static_cast<std::size_t>(lattice.nodeCount());
  Dense A(n, std::vector<double>(n));
  for (std::size_t p = 0; p < n; ++p) {
    for (int axis = 0; axis < 3; ++axis) {
      Index cell = lattice.indexOf(static_cast<long long>(p));
      const double own = conductivity(cell, axis);
      if (cell[axis] == 0) A[p][p] += dirichlet[axis] * own;
      if (++cell[axis] == lattice.extents[axis]) {
        A[p][p] += dirichlet[axis] * own;
        continue;
      }
      const long long q = lattice.node(cell);
      const double face = 2 / (1 / own + 1 / conductivity(cell, axis));
      A[p][p] += face;
      A[q][q] += face;
      A[p][q] = A[q][p] = -face;
    }
  }
  return A;
}

template <class Call>
void expectInputError(const Call& call, const std::string& cause) {
  try {
    call();
    ADD_FAILURE() << "accepted, but should have been refused with: " << cause;
  } catch (const InputError& error) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, error.what());
  }
}

}  // namespace RegionMG::Driver

#endif
