#include "RegionMG_FloatingPieces.hpp"

#include <cmath>
#include <limits>
#include <numeric>

namespace RegionMG::Details {
namespace {

bool isNoise(double energy, double trace, double noise) {
  return std::abs(energy) <= noise * std::abs(trace);
}

/// The diagonal of P^T diag(A) P.
std::vector<double> tracesOf(const SparseMatrix& A, const SparseMatrix& P) {
  const Buffer<double>& diagonal = A.diagonal();
  const Csr& weights = P.local();
  const int width = weights.width;
  std::vector<double> traces(P.columns() * width);
  withBlockShape(weights.height, width, [&](auto fixedHeight, auto fixedWidth) {
    const int height = fixedHeight > 0 ? fixedHeight : weights.height;
    const int columns = fixedWidth > 0 ? fixedWidth : width;
    for (int row = 0; row < weights.size(); ++row)
      for (std::size_t e = weights.start[row]; e < weights.start[row + 1]; ++e)
        for (int i = 0; i < height * columns; ++i) {
          const double weight = weights.value[e * height * columns + i];
          traces[weights.column[e] * columns + i % columns] +=
              weight * weight * diagonal[row * height + i / columns];
        }
  });
  const Plan& plan = P.ghostPlan();
  const std::vector<double> shares =
      plan.send(std::vector<double>(traces.begin() + P.ownUnknowns(), traces.end()), width);
  for (std::size_t s = 0; s < shares.size(); ++s)
    traces[plan.served()[s / width].index * width + s % width] += shares[s];
  return traces;
}

}  // namespace

SparseMatrix groundFloatingRows(const SparseMatrix& A, const SparseMatrix& P,
                                const SparseMatrix& coarse, int firstRow, double noise) {
  // A stiff inclusion has as little energy beside its diagonal, but its couplings are above
  // rounding.
  constexpr double rounding = 1e-3;
  const std::vector<double> traces = tracesOf(A, P);
  const Buffer<double>& diagonal = coarse.diagonal();
  const int side = coarse.local().height;
  std::vector<double> added(coarse.rows());
  bool any = false;
  double trace = 0;
  for (int row = firstRow; row < coarse.rows(); ++row) {
    // An unused mode takes the size of the one before it.
    if (traces[row] != 0) trace = traces[row];
    if (!isNoise(diagonal[row], traces[row], noise)) continue;
    double outside = 0;
    coarse.forEachEntry(row, [&](int column, double value) {
      outside += column / side == row / side ? 0 : std::abs(value);
    });
    if (!isNoise(outside, traces[row], rounding * noise)) continue;
    added[row] = trace;
    any = any || added[row] != 0;
  }
  if (!coarse.comm().any(any)) return coarse;

  Csr rows(side, side);
  rows.reserve(coarse.local().entries());
  for (int row = 0; row < coarse.local().size(); ++row, rows.endRow()) {
    rows.addRowOf(coarse.local(), row);
    if (row * side < firstRow) continue;
    const std::size_t center =
        std::find(rows.column.begin() + rows.start[row], rows.column.end(), row) -
        rows.column.begin();
    if (center == rows.entries()) rows.addBlock(row);
    for (int r = 0; r < side; ++r) rows.block(center)[r * side + r] += added[row * side + r];
  }
  return {coarse.comm(), std::move(rows), coarse.ownColumns(), coarse.ghosts()};
}

double& diagonalEntry(Rows& rows, int row) {
  const auto first = rows.column.begin();
  return rows.value[std::find(first + rows.start[row], first + rows.start[row + 1], row) - first];
}

// Doubling its largest diagonal entry grounds a piece. A slight shift takes care
// of its other null vectors, as with several equations.
void groundFloatingPieces(Rows& rows, double noise) {
  std::vector<int> leader(rows.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto leaderOf = [&](int row) {
    while (leader[row] != row) row = leader[row] = leader[leader[row]];
    return row;
  };
  for (int row = 0; row < rows.size(); ++row)
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e)
      leader[leaderOf(static_cast<int>(rows.column[e]))] = leaderOf(row);

  struct Piece {
    double energy = 0;
    double trace = 0;
    double* largest = nullptr;
  };
  std::vector<Piece> pieces(rows.size());
  for (int row = 0; row < rows.size(); ++row) {
    Piece& piece = pieces[leaderOf(row)];
    double& diagonal = diagonalEntry(rows, row);
    piece.energy +=
        std::accumulate(&rows.value[rows.start[row]], rows.value.data() + rows.start[row + 1], 0.0);
    piece.trace += std::abs(diagonal);
    if (piece.largest == nullptr || std::abs(diagonal) > std::abs(*piece.largest))
      piece.largest = &diagonal;
  }
  const auto floats = [&](const Piece& piece) {
    return piece.largest != nullptr && isNoise(piece.energy, piece.trace, noise);
  };
  for (int row = 0; row < rows.size(); ++row)
    if (floats(pieces[leaderOf(row)])) diagonalEntry(rows, row) *= 1 + std::min(1e3 * noise, 1e-4);
  for (const Piece& piece : pieces)
    if (floats(piece))
      *piece.largest = piece.trace > 0 ? 2 * *piece.largest : std::numeric_limits<float>::max();
}

}  // namespace RegionMG::Details
