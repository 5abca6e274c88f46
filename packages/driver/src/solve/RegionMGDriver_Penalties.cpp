#include "RegionMGDriver_Penalties.hpp"

#include <Tpetra_CrsMatrix.hpp>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMG_PenaltyPolicy.hpp"

namespace RegionMG::Driver {

namespace Penalty = Details::Penalty;

Penalties findPenalties(const Matrix& A, const Vector& diagonal) {
  const auto local = A.getLocalMatrixHost();
  const std::vector<double> diagonals = localValuesOf(diagonal);
  Penalties penalties;
  for (int row = 0; row < static_cast<int>(diagonals.size()); ++row) {
    double sum = 0;
    for (auto e = local.graph.row_map(row); e < local.graph.row_map(row + 1); ++e)
      sum += std::abs(local.values(e));
    const double own = std::abs(diagonals[row]);
    if (own > Penalty::dominance * (sum - own)) {
      penalties.rows.push_back(row);
      penalties.diagonals.push_back(diagonals[row]);
    } else {
      penalties.normOfOthers = std::max(penalties.normOfOthers, sum);
    }
  }
  double most[2] = {static_cast<double>(penalties.rows.size()), penalties.normOfOthers};
  MPI_Allreduce(MPI_IN_PLACE, most, 2, MPI_DOUBLE, MPI_MAX, rawComm(*A.getComm()));
  penalties.normOfOthers = most[1];
  penalties.anywhere = most[0] > 0 && most[1] > 0;
  return penalties;
}

std::optional<Reduction> takeOut(const Penalties& penalties, const Operator& A, const Vector& b) {
  if (!penalties.anywhere) return std::nullopt;
  const std::vector<double> whole = localValuesOf(b);
  std::vector<double> values(whole.size());
  for (std::size_t n = 0; n < penalties.rows.size(); ++n)
    values[penalties.rows[n]] = whole[penalties.rows[n]] / penalties.diagonals[n];
  const RCP<const Vector> fixed = vectorOf(b.getMap(), values);

  Vector residual(b, Teuchos::Copy);
  A.apply(*fixed, residual, Teuchos::NO_TRANS, -1, 1);
  values = localValuesOf(residual);
  for (const int row : penalties.rows)
    values[row] = Penalty::aboveRounding(values[row], whole[row]);
  const RCP<const Vector> reduced = vectorOf(b.getMap(), values);
  if (!Penalty::swamps(b.normInf(), reduced->normInf())) return std::nullopt;
  return Reduction{fixed, reduced};
}

}  // namespace RegionMG::Driver
