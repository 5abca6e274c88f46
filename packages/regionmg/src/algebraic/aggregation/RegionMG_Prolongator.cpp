#include "RegionMG_Prolongator.hpp"

#include <cmath>

#include <numeric>
#include "RegionMG_AlgebraicPolicy.hpp"
#include "RegionMG_RowSum.hpp"
#include "RegionMG_SmallInverse.hpp"
#include "RegionMG_SparseProducts.hpp"
#include "RegionMG_Spectrum.hpp"

namespace RegionMG::Details {

namespace {

/// Moving couplings must not leave a diagonal much smaller than what remains beside it.
constexpr double leastShare = 0.5;

/// Calls f(entry, kept) for the entries of a row. Those that are not kept belong to D.
template <class F>
void forEachFiltered(const StrongGraph& graph, int row, const F& f) {
  const Csr& A = graph.matrix.local();
  // The strong couplings are in the order of the row.
  const int* next = graph.begin(row);
  for (std::size_t e = A.start[row]; e < A.start[row + 1]; ++e) {
    const bool strong = next < graph.end(row) && *next == A.column[e];
    next += strong ? 1 : 0;
    f(e, strong || graph.roles[A.column[e]] == Role::Solved);
  }
}

bool isSmoothed(const StrongGraph& graph, int row) { return graph.begin(row) < graph.end(row); }

/// The diagonal blocks of the matrix itself, which are definite whatever is dropped. Those of rows
/// that are not smoothed are zero.
struct BlockDiagonal {
  explicit BlockDiagonal(const StrongGraph& graph)
      : blocks(graph.rows() * graph.matrix.local().blockSize(), 0), inverses(blocks) {
    const Csr& A = graph.matrix.local();
    graph.pieces.forEach("RMG::inverses", [&](int first, int end, int) {
      std::vector<double> block(A.blockSize());
      for (int row = first; row < end; ++row)
        for (std::size_t e = A.start[row]; e < A.start[row + 1] && isSmoothed(graph, row); ++e) {
          if (A.column[e] != row) continue;
          std::copy_n(A.block(e), block.size(), block.begin());
          std::copy_n(A.block(e), block.size(), &blocks[row * block.size()]);
          invertSmall(A.height, block.data(), &inverses[row * block.size()]);
        }
    });
  }

  Buffer<double> blocks;
  Buffer<double> inverses;
};

/// Of D^-1 F.
template <int Side>
double spectralRadius(const StrongGraph& graph, const BlockDiagonal& D) {
  // A few steps fall some percent short, and P is none the worse for a little more damping.
  constexpr int steps = 5;
  using Vector = std::vector<double>;
  const Csr& A = graph.matrix.local();
  const std::ptrdiff_t n = Side > 0 ? Side : A.height;
  const auto times = [&](const double* block, const double* x, double* y) {
    addBlockProduct<Side, Side, 1>(A.height, A.height, 1, block, x, y);
  };
  SpectrumProblem<Vector> M;
  M.apply = [&](Vector& x, Vector& y) {
    graph.matrix.updateGhosts(x.data(), n);
    graph.pieces.forEach("RMG::radius", [&](int first, int end, int) {
      for (int row = first; row < end; ++row) {
        double sums[Side > 0 ? Side : largestBlock] = {};
        forEachFiltered(graph, row, [&](std::size_t e, bool kept) {
          times(&A.value[e * n * n], &x[(kept ? A.column[e] : row) * n], sums);
        });
        std::fill_n(&y[row * n], n, 0.0);
        times(&D.inverses[row * n * n], sums, &y[row * n]);
      }
    });
  };
  M.inner = [&](const Vector& x, const Vector& y) {
    double sum = 0;
    for (std::ptrdiff_t row = 0; row < A.size(); ++row) {
      double product[Side > 0 ? Side : largestBlock] = {};
      times(&D.blocks[row * n * n], &y[row * n], product);
      sum += std::copysign(1.0, D.blocks[row * n * n]) *
             std::inner_product(product, product + n, &x[row * n], 0.0);
    }
    return graph.matrix.comm().sum(sum);
  };

  // Noise of about equal energy in every unknown.
  Vector start(graph.points() * n);
  std::uint64_t random = graph.matrix.comm().rank() + 1;
  for (std::ptrdiff_t i = 0; i < A.size() * n; ++i) {
    random = random * 6364136223846793005ULL + 1442695040888963407ULL;
    start[i] = (static_cast<double>(random >> 40U) * 0x1p-23 - 1) *
               std::sqrt(std::abs(D.inverses[i * n + i % n]));
  }
  const double radius = estimateSpectrum(M, std::move(start), steps).radius;
  // Where D is not definite the estimate may fail, and the bound for a dominant diagonal serves.
  return std::isfinite(radius) ? std::max(radius, 1.0) : 2;
}

template <int Fine, int Coarse>
void smoothRows(const StrongGraph& graph, const RightFactor& T, const Buffer<double>& inverses,
                double step, int first, int end, Csr& out) {
  const Csr& A = graph.matrix.local();
  const int fine = out.height;
  const int coarse = out.width;
  BlockRowSum product(T.columns.size(), out.blockSize());
  std::vector<double> scaled(A.blockSize());
  out.reserve(std::size_t{smoothedWeights} * (end - first));
  for (int row = first; row < end; ++row, out.endRow()) {
    if (!isSmoothed(graph, row)) {
      T.withRow(row, [&](const Csr& rows, int at) { out.addRowOf(rows, at); });
      continue;
    }
    T.withRow(row, [&](const Csr& rows, int at) { product.at(rows.column[rows.start[at]]); });
    forEachFiltered(graph, row, [&](std::size_t e, bool kept) {
      T.withRow(kept ? A.column[e] : row, [&](const Csr& rows, int at) {
        const std::size_t t = rows.start[at];
        if (t < rows.start[at + 1])
          addBlockProduct<Fine, Fine, Coarse>(fine, fine, coarse, A.block(e), rows.block(t),
                                              product.at(rows.column[t]));
      });
    });
    for (std::size_t i = 0; i < scaled.size(); ++i)
      scaled[i] = -step * inverses[row * scaled.size() + i];
    for (std::size_t n = 0; n < product.size(); ++n) {
      double* block = out.addBlock(product.column(n));
      if (n == 0)
        T.withRow(row, [&](const Csr& rows, int at) {
          std::copy_n(rows.block(rows.start[at]), out.blockSize(), block);
        });
      addBlockProduct<Fine, Fine, Coarse>(fine, fine, coarse, scaled.data(), product.block(n),
                                          block);
    }
    product.restart();
  }
}

}  // namespace

// Each row has its own rho = 1 + c w, where w is the root of the sum of the squares of its
// couplings over D, but no more than Gershgorin's bound. That costs no product with the matrix.
SparseMatrix smoothConstants(const StrongGraph& graph, const SparseMatrix& T, double damping) {
  const RightFactor right(graph.matrix, T);
  const Csr& strong = graph.strong;
  Csr rows = graph.pieces.build("RMG::smoothP", 1, 1, [&](int first, int end, Csr& out) {
    RowSum sum(right.columns.size());
    out.reserve(std::size_t{smoothedWeights} * (end - first));
    for (int row = first; row < end; ++row) {
      const std::size_t begin = strong.start[row];
      const std::size_t length = strong.start[row + 1] - begin;
      if (length == 0) {
        out.addRowOf(T.local(), row);
        out.endRow();
        continue;
      }
      double beside = 0;
      double squares = 0;
      sum.addShortRows(length, [&](std::size_t n, const auto& take) {
        const double coupling = strong.value[begin + n];
        beside += std::abs(coupling);
        squares += coupling * coupling;
        right.withRow(strong.column[begin + n], take, coupling);
      });
      const double diagonal = graph.diagonal[row];
      const double divisor = std::max(diagonal, leastShare * beside);
      const double reach =
          (divisor + std::min(beside, radiusPerCoupling * std::sqrt(squares))) / damping;
      sum.addRow(T.local(), row, reach - diagonal);
      sum.moveTo(out, {smoothedWeights, 0}, [&](double) { return 1 / reach; });
    }
  });
  return {T.comm(), std::move(rows), right.columns.own(), right.columns.ghosts()};
}

SparseMatrix smoothBlocks(const StrongGraph& graph, const SparseMatrix& T, double damping) {
  const BlockDiagonal D(graph);
  double step = 0;
  withBlockSide(T.local().height,
                [&](auto side) { step = damping / spectralRadius<side>(graph, D); });
  const RightFactor right(graph.matrix, T);
  const int height = T.local().height;
  const int width = T.local().width;
  Csr rows = graph.pieces.build("RMG::smoothP", height, width, [&](int first, int end, Csr& out) {
    withBlockShape(height, width, [&](auto fine, auto coarse) {
      smoothRows<fine, coarse>(graph, right, D.inverses, step, first, end, out);
    });
  });
  return {T.comm(), std::move(rows), right.columns.own(), right.columns.ghosts()};
}

}  // namespace RegionMG::Details
