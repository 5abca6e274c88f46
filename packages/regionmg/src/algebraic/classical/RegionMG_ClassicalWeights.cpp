#include "RegionMG_ClassicalWeights.hpp"

#include <numeric>

#include "RegionMG_Lists.hpp"
#include "RegionMG_RowSum.hpp"
#include "RegionMG_SparseProducts.hpp"

namespace RegionMG::Details {

namespace {

bool isSource(Role role) { return role == Role::Coarse || role == Role::Fixed; }

/// For a source, a 1 in its own column. For a fine point, its strong couplings to sources.
SparseMatrix couplingsToSources(const StrongGraph& graph) {
  const SparseMatrix& A = graph.matrix;
  Buffer<int> columnOf(graph.points());
  int sources = 0;
  for (int row = 0; row < graph.rows(); ++row) {
    const bool source = isSource(graph.roles[row]);
    columnOf[row] = source ? sources : -1;
    sources += source ? 1 : 0;
  }
  A.updateGhosts(columnOf.data());
  ColumnTable table(A.comm().rank(), sources);
  for (int point = graph.rows(); point < graph.points(); ++point)
    if (columnOf[point] >= 0)
      columnOf[point] = table.columnOf({A.ownerOf(point).rank, columnOf[point]});

  const Csr& strong = graph.strong;
  Csr rows = graph.pieces.build("RMG::sources", 1, 1, [&](int first, int end, Csr& out) {
    out.reserve((strong.start[end] - strong.start[first]) / 2 + end - first);
    for (int row = first; row < end; ++row, out.endRow()) {
      if (columnOf[row] >= 0) {
        out.add(columnOf[row], 1);
        continue;
      }
      int* columns = out.column.room(strong.length(row));
      double* values = out.value.room(strong.length(row));
      std::size_t count = 0;
      for (std::size_t e = strong.start[row], last = strong.start[row + 1]; e < last; ++e) {
        const int column = columnOf[strong.column[e]];
        columns[count] = column;
        values[count] = strong.value[e];
        count += column >= 0 ? 1 : 0;
      }
      out.column.advance(count);
      out.value.advance(count);
    }
  });
  return {A.comm(), std::move(rows), sources, table.ghosts()};
}

/// The strong couplings of each fine ghost to this rank's rows. Collective.
Csr ghostCouplings(const StrongGraph& graph) {
  struct Entry {
    Ref point;
    double coupling;
  };
  const Csr& strong = graph.strong;
  const auto lists =
      fetchLists<Entry>(graph.matrix.ghostPlan(), [&](int row, std::vector<Entry>& entries) {
        for (std::size_t e = strong.start[row]; e < strong.start[row + 1]; ++e)
          if (strong.column[e] >= graph.rows() && graph.roles[row] == Role::Fine)
            entries.push_back({graph.matrix.ownerOf(strong.column[e]), strong.value[e]});
      });
  Csr rows;
  for (std::size_t ghost = 0; ghost + 1 < lists.start.size(); ++ghost, rows.endRow())
    for (std::size_t e = lists.start[ghost]; e < lists.start[ghost + 1]; ++e)
      if (lists.entries[e].point.rank == graph.matrix.comm().rank())
        rows.add(lists.entries[e].point.index, lists.entries[e].coupling);
  return rows;
}

double entryOf(const Csr& rows, int row, int column) {
  double entry = 0;
  for (std::size_t e = rows.start[row], end = rows.start[row + 1]; e < end; ++e)
    entry += rows.value[e] * static_cast<double>(rows.column[e] == column);
  return entry;
}

/// With s_ij = -a_ij for the strong couplings, d_i the diagonal plus the weak ones, k running over
/// the fine points that i depends on, and b_k the sum of s_kj over the sources j:
///
///   direct    w_ij = (s_ij + sum_k s_ik / (the number of sources of i)) / d_i
///   MM-ext    w_ij = (s_ij + sum_k s_ik s_kj / b_k) / d_i
///   MM-ext+i  w_ij = (s_ij + sum_k s_ik s_kj / c_ik) / (d_i - sum_k s_ik s_ki / c_ik),
///             where c_ik = b_k + s_ki
///
/// A point k without sources is taken to equal i. The products of matrices in the last two are
/// formed a row at a time, and truncated at once.
class Interpolator {
 public:
  Interpolator(const StrongGraph& graph, const ClassicalSettings& settings)
      : graph_(graph),
        settings_(settings),
        near_(couplingsToSources(graph)),
        right_(graph.matrix, near_),
        toSources_(graph.points()) {
    const Csr& near = near_.local();
    graph.pieces.forEach("RMG::sums", [&](int first, int end, int) {
      for (int row = first; row < end; ++row)
        toSources_[row] =
            std::accumulate(near.block(near.start[row]), near.block(near.start[row + 1]), 0.0);
    });
    graph.matrix.updateGhosts(toSources_.data());
    if (settings.interpolation == ClassicalInterpolation::ExtendedPlusI)
      ghosts_ = ghostCouplings(graph);
  }

  SparseMatrix run() const {
    Csr rows = graph_.pieces.build("RMG::weights", 1, 1, [&](int first, int end, Csr& out) {
      constexpr std::size_t usualEntries = 4;
      // Where weak couplings eat up the diagonal, the weights would grow without bound.
      constexpr double largestSum = 2;
      out.reserve(usualEntries * (end - first));
      RowSum sum(right_.columns.size());
      for (int row = first; row < end; ++row) {
        if (graph_.roles[row] != Role::Fine) {
          out.addRowOf(near_.local(), row);
          out.endRow();
          continue;
        }
        const double diagonal = settings_.interpolation == ClassicalInterpolation::Direct
                                    ? addDirect(row, sum)
                                : settings_.interpolation == ClassicalInterpolation::Extended
                                    ? addExtended<false>(row, sum)
                                    : addExtended<true>(row, sum);
        sum.moveTo(out, {settings_.mostEntries, settings_.truncation},
                   [&](double all) { return 1 / std::max(diagonal, all / largestSum); });
      }
    });
    return {near_.comm(), std::move(rows), right_.columns.own(), right_.columns.ghosts()};
  }

 private:
  // Both add the numerators of a row to the sum, and return their denominator.

  double addDirect(int row, RowSum& sum) const {
    const Csr& strong = graph_.strong;
    const Csr& near = near_.local();
    double toFine = 0;
    for (std::size_t e = strong.start[row]; e < strong.start[row + 1]; ++e)
      toFine += isSource(graph_.roles[strong.column[e]]) ? 0 : strong.value[e];
    for (std::size_t e = near.start[row]; e < near.start[row + 1]; ++e)
      sum.add(near.column[e], near.value[e] + toFine / static_cast<double>(near.length(row)));
    return graph_.diagonal[row];
  }

  /// A source k has the single entry 1, so it takes the same steps as a fine point with b_k = 1.
  template <bool PlusI>
  double addExtended(int row, RowSum& sum) const {
    const Csr& strong = graph_.strong;
    const std::size_t first = strong.start[row];
    double diagonal = graph_.diagonal[row];
    sum.addShortRows(strong.length(row), [&](std::size_t n, const auto& take) {
      const int k = strong.column[first + n];
      const double coupling = strong.value[first + n];
      const double sources = toSources_[k];
      double back = sources == 0 ? 1 : 0;
      if (PlusI && sources != 0 && graph_.roles[k] == Role::Fine)
        back =
            k < graph_.rows() ? entryOf(strong, k, row) : entryOf(ghosts_, k - graph_.rows(), row);
      const double share = coupling / (sources + back);
      diagonal -= share * back;
      right_.withRow(k, take, share);
    });
    return diagonal;
  }

  const StrongGraph& graph_;
  const ClassicalSettings& settings_;
  SparseMatrix near_;
  RightFactor right_;
  Buffer<double> toSources_;  ///< b_k, per point.
  Csr ghosts_;
};

}  // namespace

SparseMatrix interpolate(const StrongGraph& graph, const ClassicalSettings& settings) {
  return Interpolator(graph, settings).run();
}

}  // namespace RegionMG::Details
