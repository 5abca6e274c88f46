#include "RegionMG_SparseProducts.hpp"

#include <numeric>

#include "RegionMG_RowSum.hpp"
#include "RegionMG_Simd.hpp"

namespace RegionMG::Details {

namespace {

/// Rows on their way to other ranks, with columns that every rank understands.
class RowMail {
 public:
  void add(int rank, int target, const Csr& rows, int row, const ColumnTable& columns) {
    std::vector<Head>& heads = heads_[rank];
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e)
      heads.push_back({target, columns.ownerOf(rows.column[e])});
    std::vector<double>& values = values_[rank];
    values.insert(values.end(), rows.block(rows.start[row]), rows.block(rows.start[row + 1]));
  }

  /// What arrives for each of this rank's targets. A column may repeat in a row. Collective.
  Csr deliver(const Communicator& comm, int targets, int height, int width,
              ColumnTable& columns) const {
    const std::vector<Head> heads = comm.collect(heads_);
    const std::vector<double> values = comm.collect(values_);
    Csr rows(height, width);
    rows.start.assign(targets + 2, 0);
    rows.column.resize(heads.size());
    rows.value.resize(values.size());
    for (const Head& head : heads) ++rows.start[head.target + 2];
    std::partial_sum(rows.start.begin(), rows.start.end(), rows.start.begin());
    for (std::size_t h = 0; h < heads.size(); ++h) {
      const std::size_t to = rows.start[heads[h].target + 1]++;
      rows.column[to] = columns.columnOf(heads[h].column);
      std::copy_n(&values[h * rows.blockSize()], rows.blockSize(), rows.block(to));
    }
    rows.start.resize(targets + 1);
    return rows;
  }

 private:
  struct Head {
    int target;
    Ref column;
  };

  Mail<Head> heads_;
  Mail<double> values_;
};

/// The factors of R A P.
struct Factors {
  const Csr& R;
  const SparseMatrix& A;
  const RightFactor& P;
};

/// A row of R takes rows of A from all over a wide band, which no hardware prefetcher follows. This
/// starts to fetch those that come a few entries after entry `e` of R.
template <int Numbers>
void prefetchRows(const Csr& R, const Csr& A, std::size_t e) {
  constexpr std::size_t lead = Numbers == 1 ? 6 : 2;
  constexpr int usualLength = 16;
  if (e + 2 * lead >= R.entries()) return;
  prefetch(&A.start[R.column[e + 2 * lead]]);
  const std::size_t first = A.start[R.column[e + lead]];
  prefetch(&A.column[first], 2 * usualLength);
  prefetch(A.block(first), Numbers == 1 ? usualLength + 1 : 4 * usualLength);
}

/// Adds rows of R A P to `out`, each with the same row of `received`, if that has one.
void multiplySingles(const Factors& factors, const Csr& received, int first, int end, Csr& out) {
  const Csr& R = factors.R;
  const Csr& A = factors.A.local();
  RowSum left(factors.A.columns());
  RowSum whole(factors.P.columns.size());
  for (int row = first; row < end; ++row) {
    for (std::size_t e = R.start[row], last = R.start[row + 1]; e < last; ++e) {
      prefetchRows<1>(R, A, e);
      left.addRow(A, R.column[e], R.value[e]);
    }
    whole.addShortRows(left.size(), [&](std::size_t n, const auto& take) {
      const int column = left.column(n);
      factors.P.withRow(column, take, left.take(column));
    });
    left.restart();
    if (row < received.size()) whole.addRow(received, row, 1);
    whole.moveTo(out);
  }
}

/// The same for blocks of Fine x Fine in A and of Fine x Coarse in P.
template <int Fine, int Coarse>
void multiplyBlocks(const Factors& factors, const Csr& received, int first, int end, Csr& out) {
  const Csr& R = factors.R;
  const Csr& A = factors.A.local();
  const int fine = A.height;
  const int coarse = R.height;
  BlockRowSum left(factors.A.columns(), R.blockSize());
  BlockRowSum whole(factors.P.columns.size(), out.blockSize());
  for (int row = first; row < end; ++row) {
    for (std::size_t r = R.start[row]; r < R.start[row + 1]; ++r) {
      prefetchRows<Fine * Fine>(R, A, r);
      for (std::size_t a = A.start[R.column[r]], last = A.start[R.column[r] + 1]; a < last; ++a)
        addBlockProduct<Coarse, Fine, Fine>(coarse, fine, fine, R.block(r), A.block(a),
                                            left.at(A.column[a]));
    }
    for (std::size_t n = 0; n < left.size(); ++n)
      factors.P.withRow(left.column(n), [&](const Csr& P, int at) {
        for (std::size_t p = P.start[at], last = P.start[at + 1]; p < last; ++p)
          addBlockProduct<Coarse, Fine, Coarse>(coarse, fine, coarse, left.block(n), P.block(p),
                                                whole.at(P.column[p]));
      });
    left.restart();
    for (std::size_t n = 0; row < received.size() && n < received.length(row); ++n) {
      const std::size_t e = received.start[row] + n;
      double* sum = whole.at(received.column[e]);
      for (std::size_t i = 0; i < out.blockSize(); ++i) sum[i] += received.block(e)[i];
    }
    whole.moveTo(out);
  }
}

Csr multiplyRows(const Factors& factors, const Csr& received, int first, int end) {
  const Csr& R = factors.R;
  const Csr& A = factors.A.local();
  const std::size_t meanLength = A.entries() / (A.size() + 1) + 1;
  const std::size_t work = (R.start[end] - R.start[first]) * meanLength * A.blockSize();
  return RowRanges(first, end, work)
      .build("RMG::galerkin", R.height, R.height, [&](int from, int to, Csr& out) {
        // Coarse rows are a few times as long as fine ones. Room that is not used costs nothing.
        out.reserve(std::min(4 * meanLength * (to - from), A.entries()));
        withBlockShape(A.height, R.height, [&](auto fine, auto coarse) {
          if constexpr (fine == 1) {
            multiplySingles(factors, received, from, to, out);
          } else {
            multiplyBlocks<fine, coarse>(factors, received, from, to, out);
          }
        });
      });
}

}  // namespace

RightFactor::RightFactor(const SparseMatrix& A, const SparseMatrix& B)
    : columns(B.comm().rank(), B.ownColumns(), B.ghosts()), own_(B.local()), ownRows_(own_.size()) {
  const Plan& plan = A.ghostPlan();
  std::vector<int> positions(A.ghosts().size());
  std::iota(positions.begin(), positions.end(), 0);
  positions = plan.send(positions);
  RowMail mail;
  for (std::size_t s = 0; s < positions.size(); ++s)
    mail.add(plan.served()[s].rank, positions[s], own_, plan.served()[s].index, columns);
  copies_ =
      mail.deliver(B.comm(), static_cast<int>(A.ghosts().size()), own_.height, own_.width, columns);
}

SparseMatrix product(const SparseMatrix& A, const SparseMatrix& B) {
  const RightFactor right(A, B);
  const Csr& left = A.local();
  Csr rows = RowRanges(0, left.size(), left.entries())
                 .build("RMG::product", 1, 1, [&](int first, int end, Csr& out) {
                   RowSum sum(right.columns.size());
                   for (int row = first; row < end; ++row) {
                     sum.addShortRows(left.length(row), [&](std::size_t n, const auto& take) {
                       const std::size_t e = left.start[row] + n;
                       right.withRow(left.column[e], take, left.value[e]);
                     });
                     sum.moveTo(out);
                   }
                 });
  return {A.comm(), std::move(rows), right.columns.own(), right.columns.ghosts()};
}

SparseMatrix galerkinProduct(const SparseMatrix& Q, const SparseMatrix& A, const SparseMatrix& P) {
  const SparseMatrix fine = A.reblocked(P.local().height, P.local().height);
  const Csr R = transposed(Q.local(), Q.columns());
  RightFactor right(fine, P);
  const Factors factors{R, fine, right};

  // This rank's share of other ranks' rows goes first, so that their owners can add it in.
  const int own = Q.ownColumns();
  const Csr shares = multiplyRows(factors, {}, own, R.size());
  RowMail mail;
  for (int g = 0; g < shares.size(); ++g)
    mail.add(Q.ghosts()[g].rank, Q.ghosts()[g].index, shares, g, right.columns);
  const Csr received = mail.deliver(A.comm(), own, R.height, R.height, right.columns);
  return {A.comm(), multiplyRows(factors, received, 0, own), own, right.columns.ghosts()};
}

}  // namespace RegionMG::Details
