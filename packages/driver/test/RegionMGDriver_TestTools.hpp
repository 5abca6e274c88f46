#ifndef REGIONMGDRIVER_TESTTOOLS_HPP
#define REGIONMGDRIVER_TESTTOOLS_HPP

#include <gtest/gtest.h>
#include <mpi.h>

#include <Tpetra_Core.hpp>
#include <cmath>
#include <string>
#include <vector>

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
