#include "RegionMG_StrongGraph.hpp"

#include <cmath>
#include <limits>

#include "RegionMG_AlgebraicPolicy.hpp"

namespace RegionMG::Details {

namespace {

/// Whether a row's diagonal still dominates once rows and columns are scaled to a unit diagonal.
bool dominatesWhenScaled(const Csr& A, int row, const Buffer<double>& centers) {
  double others = 0;
  for (std::size_t e = A.start[row]; e < A.start[row + 1]; ++e)
    if (A.column[e] != row && centers[A.column[e]] != 0)
      others += std::abs(A.value[e]) / std::sqrt(std::abs(centers[A.column[e]]));
  return others <= solvedBySmoothing * std::sqrt(std::abs(centers[row]));
}

/// Decides which rows are fixed, solved or hubs, and returns each unknown's diagonal entry. A rule
/// of strength that does not depend on the units of the unknowns needs `scaled` roles.
Buffer<double> assignRoles(StrongGraph& graph, int firstFree, bool scaled) {
  const Csr& A = graph.matrix.local();
  const Communicator& comm = graph.matrix.comm();
  const auto [entries, rows] = comm.sums<2>(
      {static_cast<double>(A.entries() - A.start[firstFree]), 1.0 * (A.size() - firstFree)});
  const std::size_t longest = longestOrdinaryRow(entries / std::max(rows, 1.0));
  const int side = A.height;
  Buffer<double> centers(graph.points() * side);
  const Buffer<double>& diagonal = graph.matrix.diagonal();
  std::copy(diagonal.begin(), diagonal.end(), centers.begin());
  std::fill_n(centers.begin(), firstFree * side, 0.0);
  graph.matrix.updateGhosts(centers.data(), side);
  const double* magnitudes = graph.matrix.rowMagnitudes().data();
  graph.roles.assign(graph.points(), Role::Fixed);
  for (int row = firstFree; row < A.size(); ++row) {
    const bool solved = side == 1 &&
                        magnitudes[row] <= (1 + solvedBySmoothing) * std::abs(centers[row]) &&
                        (!scaled || dominatesWhenScaled(A, row, centers));
    graph.roles[row] = solved                    ? Role::Solved
                       : A.length(row) > longest ? Role::Coarse
                                                 : Role::Undecided;
  }
  graph.matrix.updateGhosts(graph.roles.data());
  return centers;
}

/// Turns sizes into 1 / sqrt(size), and fetches the ghosts'. An unknown size stays zero.
Buffer<double> inverseRoots(const SparseMatrix& A, Buffer<double> sizes, int width) {
  for (std::size_t i = 0, count = std::size_t{1} * A.ownColumns() * width; i < count; ++i)
    sizes[i] = sizes[i] == 0 ? 0 : 1 / std::sqrt(std::abs(sizes[i]));
  A.updateGhosts(sizes.data(), width);
  return sizes;
}

/// Keeps the entries whose sizeOf(row, entry, -a_ij) is above `least`, and at least `share` of the
/// largest in the row. A coupling to a solved point multiplies no error, so it is neither strong
/// nor weak.
template <bool Blocks, class Size>
void keepStrong(StrongGraph& graph, const Buffer<double>& centers, double share, double least,
                const Size& sizeOf) {
  const Csr& A = graph.matrix.local();
  const Role* roles = graph.roles.data();
  graph.diagonal.resize(Blocks ? 0 : A.size());
  graph.strong = graph.pieces.build("RMG::strength", 1, 1, [&](int first, int end, Csr& out) {
    out.reserve(A.start[end] - A.start[first]);
    for (int row = first; row < end; ++row, out.endRow()) {
      if (roles[row] != Role::Undecided) continue;
      const std::size_t begin = A.start[row];
      const std::size_t length = A.start[row + 1] - begin;
      const int* in = &A.column[begin];
      const double* entries = A.block(begin);
      const double sign = Blocks || centers[row] < 0 ? 1 : -1;
      int* columns = out.column.room(length);
      double* values = out.value.room(length);

      // The sizes wait in the room of the result, which fills no faster than they are read.
      double largest = 0;
      for (std::size_t e = 0; e < length; ++e) {
        const bool counts = (in[e] != row) & (roles[in[e]] != Role::Solved);
        values[e] = sizeOf(row, begin + e, sign * entries[e]) * static_cast<double>(counts);
        largest = std::max(largest, values[e]);
      }
      const double bar = std::max(share * largest, least);
      std::size_t count = 0;
      double weak = 0;
      for (std::size_t e = 0; e < length; ++e) {
        const double size = values[e];
        const double coupling = sign * entries[e];
        const bool strong = size >= bar;
        columns[count] = in[e];
        values[count] = Blocks ? size : coupling;
        count += strong ? 1 : 0;
        weak -= coupling * static_cast<double>(!strong & (roles[in[e]] != Role::Solved));
      }
      if (!Blocks) graph.diagonal[row] = weak;
      out.column.advance(count);
      out.value.advance(count);
    }
  });
}

/// The next double above a threshold, so that "at least" means "above".
double above(double threshold) {
  return std::max(std::nextafter(threshold, HUGE_VAL), std::numeric_limits<double>::min());
}

template <class Size>
void keepAbove(StrongGraph& graph, const Buffer<double>& centers, double threshold,
               const Size& sizeOf) {
  if (graph.matrix.local().height == 1)
    return keepStrong<false>(graph, centers, 0, above(threshold), sizeOf);
  keepStrong<true>(graph, centers, 0, above(threshold), sizeOf);
}

void keepSymmetric(StrongGraph& graph, const Buffer<double>& centers, double threshold) {
  const Csr& A = graph.matrix.local();
  const Buffer<double> roots = inverseRoots(graph.matrix, centers, A.height);
  withBlockSide(A.height, [&](auto fixedSide) {
    keepAbove(graph, centers, threshold, [&](int row, std::size_t e, double) {
      const int side = fixedSide > 0 ? fixedSide : A.height;
      const double* own = &roots[row * side];
      const double* other = &roots[A.column[e] * side];
      if (*other == 0) other = own;
      double squares = 0;
      for (int r = 0; r < side; ++r)
        for (int c = 0; c < side; ++c) {
          const double scaled = A.block(e)[r * side + c] * own[r] * other[c];
          squares += scaled * scaled;
        }
      return std::sqrt(squares);
    });
  });
}

void keepNear(StrongGraph& graph, const Buffer<double>& centers, const NearNullSpace& modes,
              double threshold) {
  const Csr& A = graph.matrix.local();
  const std::size_t axes = modes.axes;
  Buffer<double> points(graph.points() * axes);
  for (int row = 0; row < A.size(); ++row)
    std::copy_n(modes.coordinatesOf(row * A.height), axes, &points[row * axes]);
  graph.matrix.updateGhosts(points.data(), axes);
  const auto couplingOf = [&](int row, std::size_t e) {
    double squares = 0;
    for (std::size_t axis = 0; axis < axes; ++axis) {
      const double step = points[row * axes + axis] - points[A.column[e] * axes + axis];
      squares += step * step;
    }
    return squares > 0 ? 1 / squares : 0;
  };
  Buffer<double> sums(graph.points(), 0);
  graph.pieces.forEach("RMG::distances", [&](int first, int end, int) {
    for (int row = first; row < end; ++row)
      for (std::size_t e = A.start[row]; e < A.start[row + 1]; ++e)
        sums[row] += graph.roles[row] == Role::Fixed ? 0 : couplingOf(row, e);
  });
  const Buffer<double> roots = inverseRoots(graph.matrix, std::move(sums), 1);
  keepAbove(graph, centers, threshold, [&](int row, std::size_t e, double) {
    const double other = roots[A.column[e]];
    const double coupling = couplingOf(row, e);
    // Unknowns at one place belong together.
    return coupling == 0 ? 1 : coupling * roots[row] * (other == 0 ? roots[row] : other);
  });
}

}  // namespace

StrongGraph::StrongGraph(const NodeMatrix& A, const Strength& strength)
    : matrix(A.matrix), pieces(0, rows(), matrix.local().value.size()) {
  const Csr& local = matrix.local();
  const Buffer<double> centers =
      assignRoles(*this, A.firstFreeRow() / local.height, strength.rule != Strength::Classical);
  const double threshold = strength.threshold;
  if (strength.rule == Strength::Symmetric) {
    keepSymmetric(*this, centers, threshold);
  } else if (strength.rule == Strength::Distance) {
    keepNear(*this, centers, A.modes, threshold);
  } else if (strength.rule == Strength::Scaled) {
    const Buffer<double> roots = inverseRoots(matrix, centers, 1);
    keepStrong<false>(*this, centers, threshold, above(0),
                      [&](int row, std::size_t e, double coupling) {
                        const double other = roots[local.column[e]];
                        return coupling * (other == 0 ? roots[row] : other);
                      });
  } else if (matrix.comm().all(A.equations.empty())) {
    keepStrong<false>(*this, centers, threshold, above(0),
                      [](int, std::size_t, double coupling) { return coupling; });
  } else {
    const std::vector<int> equations =
        matrix.columnValues([&](int row) { return A.equations[row]; });
    keepStrong<false>(*this, centers, threshold, above(0),
                      [&](int row, std::size_t e, double coupling) {
                        return equations[local.column[e]] == equations[row] ? coupling : 0;
                      });
  }
}

}  // namespace RegionMG::Details
