#include "RegionMG_IncompleteFactors.hpp"

#include <Ifpack2_ILUT.hpp>
#include <Ifpack2_RILUK.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <cmath>

#include "RegionMG_Error.hpp"
#include "RegionMG_TpetraMatrices.hpp"

namespace RegionMG::Details {
namespace {

/// A pivot this small relative to its row is rounding error, as at the end of a singular block.
constexpr double tinyPivot = 1e-10;

/// The entries off the diagonal. Those on it go to `diagonal`, if there is one.
Csr strictPart(const TpetraMatrix& factor, std::vector<double>* diagonal = nullptr) {
  const auto local = factor.getLocalMatrixHost();
  const auto& columns = *factor.getColMap();
  Csr rows;
  rows.column.reserve(local.nnz());
  rows.value.reserve(local.nnz());
  for (int row = 0; row < local.numRows(); ++row) {
    for (auto e = local.graph.row_map(row); e < local.graph.row_map(row + 1); ++e) {
      const int column = static_cast<int>(columns.getGlobalElement(local.graph.entries(e)));
      if (column != row && local.values(e) != 0) rows.add(column, local.values(e));
      if (column == row && diagonal != nullptr) (*diagonal)[row] = local.values(e);
    }
    rows.endRow();
  }
  return rows;
}

IncompleteFactors askIfpack2(const Rows& block, const FactorSettings& settings) {
  const int n = block.size();
  const Communicator self{Teuchos::SerialComm<int>()};
  const Teuchos::RCP<const Tpetra::RowMatrix<double>> A = toTpetra(self, block, Numbering(self, n));
  const std::vector<double> ones(n, 1);
  std::vector<double> pivots(n);
  if (settings.thresholded) {
    Ifpack2::ILUT<Tpetra::RowMatrix<double>> ilut(A);
    ilut.setParameters(Teuchos::ParameterList()
                           .set("fact: ilut level-of-fill", std::min(settings.fill, 2.0 * n))
                           .set("fact: drop tolerance", settings.dropTolerance));
    ilut.initialize();
    ilut.compute();
    Csr upper = strictPart(*ilut.getU(), &pivots);
    return {{true, strictPart(*ilut.getL()), ones}, {false, std::move(upper), pivots}, 0, -1};
  }
  // RILUK holds L D U with unit triangles, and the inverse of D.
  Ifpack2::RILUK<Tpetra::RowMatrix<double>> ilu(A);
  ilu.initialize();
  ilu.compute();
  Csr upper = strictPart(ilu.getU());
  const auto inverses = ilu.getD().getLocalViewHost(Tpetra::Access::ReadOnly);
  for (int row = 0; row < n; ++row) {
    pivots[row] = 1 / inverses(row, 0);
    for (std::size_t e = upper.start[row]; e < upper.start[row + 1]; ++e)
      upper.value[e] *= pivots[row];
  }
  return {{true, strictPart(ilu.getL()), ones}, {false, std::move(upper), pivots}, 0, -1};
}

/// Where each row's diagonal entry is, and the sum of the row's magnitudes.
struct RowFacts {
  explicit RowFacts(const Rows& block) : center(block.size()), size(block.size()) {
    for (int row = 0; row < block.size(); ++row)
      for (std::size_t e = block.start[row]; e < block.start[row + 1]; ++e) {
        if (block.column[e] == row) center[row] = e;
        size[row] += std::abs(block.value[e]);
      }
  }

  std::vector<std::size_t> center;
  std::vector<double> size;
};

bool isFinite(const Csr& rows, int row) {
  return std::all_of(rows.value.data() + rows.start[row], rows.value.data() + rows.start[row + 1],
                     [](double value) { return std::isfinite(value); });
}

int findBadPivot(const Rows& block, const IncompleteFactors& factors,
                 const FactorSettings& settings) {
  const RowFacts rows(block);
  for (int row = 0; row < block.size(); ++row) {
    const double pivot = factors.U.diagonal[row];
    const double diagonal = block.value[rows.center[row]];
    // ILUT puts the row's drop threshold in the place of an exact zero.
    const double standIn = settings.dropTolerance * rows.size[row] /
                           static_cast<double>(block.start[row + 1] - block.start[row]);
    const bool replaced = settings.thresholded && std::abs(pivot - standIn) <= 1e-14 * standIn;
    if (!std::isfinite(pivot) || std::abs(pivot) <= tinyPivot * std::abs(diagonal) || replaced ||
        (settings.keepSigns && (pivot < 0) != (diagonal < 0)) || !isFinite(factors.L.strict, row) ||
        !isFinite(factors.U.strict, row))
      return row;
  }
  return -1;
}

}  // namespace

IncompleteFactors factorIncompletely(const Rows& block, const FactorSettings& settings) {
  if (block.size() == 0) return {{true, {}, {}}, {false, {}, {}}, 0, -1};
  const RowFacts rows(block);
  const auto zero = std::find_if(rows.center.begin(), rows.center.end(),
                                 [&](std::size_t e) { return block.value[e] == 0; });
  int firstBad = static_cast<int>(zero - rows.center.begin());
  if (zero == rows.center.end()) {
    IncompleteFactors factors = askIfpack2(block, settings);
    firstBad = findBadPivot(block, factors, settings);
    if (firstBad < 0) return factors;
  }

  // The last shift makes the block diagonally dominant, and then no pivot can vanish.
  const double largest = *std::max_element(rows.size.begin(), rows.size.end());
  Rows shifted = block;
  for (const double shift : {1e-3, 1e-2, 1e-1, 2.0}) {
    for (int row = 0; row < block.size(); ++row) {
      const double diagonal = block.value[rows.center[row]];
      const double raise = rows.size[row] > 0 ? shift * rows.size[row] : largest > 0 ? largest : 1;
      shifted.value[rows.center[row]] = diagonal + (diagonal < 0 ? -raise : raise);
    }
    IncompleteFactors factors = askIfpack2(shifted, settings);
    if (findBadPivot(shifted, factors, settings) >= 0) continue;
    factors.shift = shift;
    factors.badPivot = firstBad;
    return factors;
  }
  throw InputError("its factors overflow, however the diagonal is raised; rescale the matrix");
}

}  // namespace RegionMG::Details
