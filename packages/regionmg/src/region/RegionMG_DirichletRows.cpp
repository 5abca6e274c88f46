#include "RegionMG_DirichletRows.hpp"

#include <cmath>

#include "RegionMG_Plan.hpp"

namespace RegionMG::Details {
namespace {

/// A stiffened diagonal over the matrix's largest entry.
constexpr double stiffness = 1 << 16;

double diagonalOf(const CompositeRows& rows, int row) {
  double diagonal = 0;
  for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e)
    if (rows.column[e] == row) diagonal += rows.value[e];
  return diagonal;
}

/// For each Dirichlet row, the sign of the diagonal of a row that uses its column; otherwise 0.
std::vector<signed char> signsOfUsers(const Communicator& comm, const CompositeRows& rows,
                                      const std::vector<int>& lone) {
  std::vector<char> isDirichlet(rows.rows);
  for (const int row : lone) isDirichlet[row] = diagonalOf(rows, row) != 0 ? 1 : 0;
  const Plan plan(comm, rows.ghosts);
  const std::vector<char> ghosts = plan.fetch([&](int row) { return isDirichlet[row]; });
  isDirichlet.insert(isDirichlet.end(), ghosts.begin(), ghosts.end());

  std::vector<signed char> signs(isDirichlet.size());
  for (int row = 0; row < rows.rows; ++row) {
    int near = 0;
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e)
      near |= isDirichlet[rows.column[e]];
    if (near == 0 || isDirichlet[row] != 0) continue;
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e)
      if (isDirichlet[rows.column[e]] != 0 && rows.value[e] != 0)
        signs[rows.column[e]] = diagonalOf(rows, row) < 0 ? -1 : 1;
  }
  const auto remote = plan.send(std::vector<signed char>(signs.begin() + rows.rows, signs.end()));
  for (std::size_t s = 0; s < remote.size(); ++s)
    if (remote[s] != 0) signs[plan.served()[s].index] = remote[s];
  return signs;
}

template <class Real>
void multiplyKernel(const RowFactors::Entry* entries, std::size_t count, Real* b) {
  Kokkos::parallel_for(
      "RMG::rowFactors", Range(0, count), KOKKOS_LAMBDA(int n) {
        Real& value = b[entries[n].position];
        value = static_cast<Real>(entries[n].factor * value);
      });
}

}  // namespace

StiffenedRows stiffenDirichletRows(const Communicator& comm, const CompositeRows& rows,
                                   const std::vector<int>& lone, double largest) {
  if (comm.all(lone.empty())) return {};
  const std::vector<signed char> signs = signsOfUsers(comm, rows, lone);
  std::vector<std::pair<int, double>> changes;
  StiffenedRows result;
  for (const int row : lone) {
    if (signs[row] == 0) continue;
    const double factor = signs[row] * stiffness * largest / diagonalOf(rows, row);
    if (!std::isfinite(factor)) continue;
    changes.emplace_back(row, factor);
    result.largestFactor = std::max(result.largestFactor, std::abs(factor));
  }
  result.largestFactor = comm.max(result.largestFactor);
  if (result.largestFactor == 0) return result;

  result.values.assign(rows.value, rows.value + rows.start[rows.rows]);
  result.factors.assign(rows.rows, 1);
  for (const auto& [row, factor] : changes) {
    result.factors[row] = factor;
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) result.values[e] *= factor;
  }
  return result;
}

RowFactors::RowFactors(const Communicator& comm, const Psi& psi, int vectorLength,
                       const std::vector<double>& factors) {
  if (comm.all(factors.empty())) return;
  const Values region(vectorLength, sizeof(double));
  psi.load(1, Values(factors, sizeof(double)), region);
  const std::vector<double> host = region.toHost();
  std::vector<Entry> entries;
  for (int position = 0; position < vectorLength; ++position)
    if (host[position] != 0 && host[position] != 1) entries.push_back({position, host[position]});
  entries_ = upload(entries);
}

void RowFactors::multiply(const Values& b) const {
  if (entries_.size() == 0) return;
  withBoth(b, b, [&](auto* values, const auto*) {
    multiplyKernel(entries_.data(), entries_.size(), values);
  });
}

}  // namespace RegionMG::Details
