#include "RegionMG_SplitMatrix.hpp"

#include <atomic>
#include <cmath>
#include <numeric>
#include <optional>

#include "RegionMG_Entrywise.hpp"

namespace RegionMG::Details {

namespace {

/// Below this, the couplings of a row or its inverse diagonal would leave the range of a float.
constexpr double smallestForFloats = 1e-24;

/// A fixed number in [1, 2) that looks random.
double weightOf(int unknown) {
  return 1 + static_cast<int>((static_cast<std::uint32_t>(unknown) * 0x9e3779b1U) >> 1U) * 0x1p-31;
}

/// Splits the rows of one piece. Rows and columns count from the first row of the split matrix.
template <int Side>
class Splitter {
 public:
  Splitter(const Csr& A, const SplitMatrix::Options& options, const int* turn, int first, int end,
           double* diagonal)
      : A_(A),
        options_(options),
        turn_(turn),
        first_(first),
        end_(end),
        diagonal_(diagonal),
        upper_((end - first) * side(), {0, 0}) {}

  /// Returns L, and fills in D. Of U it notes the row sums, and the product with some weights.
  Csr split(SplitMatrix::Remainder& remainder) {
    const int n = side();
    const int offset = options_.first;
    const auto span = static_cast<unsigned>(options_.ordered ? end_ - first_ : 1);
    Csr lower(n, n);
    lower.start.reserve(end_ - first_ + 1);
    const std::size_t entries = A_.start[offset + end_] - A_.start[offset + first_];
    const bool padded = Side == 1 && turn_ == nullptr && options_.ordered &&
                        entries > (2 * SplitMatrix::group + 1) * (end_ - first_);
    lower.reserve(entries / 2 + (padded ? 2 * (end_ - first_) : 0));
    for (int row = first_; row < end_; ++row) {
      const std::size_t begin = A_.start[offset + row];
      const std::size_t length = A_.start[offset + row + 1] - begin;
      const int* in = &A_.column[begin];
      const double* blocks = A_.block(begin);
      int* columns = lower.column.room(length);
      double* values = lower.value.room(length * n * n);
      double* center = diagonal_ + std::ptrdiff_t{row} * n * n;
      std::fill_n(center, n * n, 0.0);
      UpperSums sums[most] = {};
      const int low = options_.ordered ? first_ : row;
      std::size_t count = 0;
      bool outside = false;
      double own = 0;
      for (std::size_t e = 0; e < length; ++e) {
        const int column = in[e] - offset;
        const double* block = blocks + e * n * n;
        if (static_cast<unsigned>(column - low) >= span) {
          leaveOut(column, block, remainder);
          outside = true;
          continue;
        }
        const int lead = turn_ == nullptr ? column - row : turn_[column] - turn_[row];
        columns[count] = column;
        if constexpr (Side == 1) {
          values[count] = *block;
          count += lead < 0 ? 1 : 0;
          const double above = *block * static_cast<double>(lead > 0);
          sums[0] = {sums[0].plain + above, sums[0].weighted + above * weightOf(column)};
          own += *block * static_cast<double>(lead == 0);
        } else if (lead <= 0) {
          std::copy_n(block, n * n, lead < 0 ? values + count++ * n * n : center);
        } else {
          for (int r = 0; r < n; ++r) {
            sums[r].plain += block[r * n + r];
            for (int c = 0; c < n; ++c)
              sums[r].weighted += block[r * n + c] * weightOf(column * n + c);
          }
        }
      }
      if (Side == 1) *center = own;
      if (padded && count > 0) count = pad(columns, values, count, row);
      std::copy_n(sums, n, &upper_[(row - first_) * n]);
      lower.column.advance(count);
      lower.value.advance(count * n * n);
      lower.endRow();
      if (!outside) continue;
      for (RowSelection* part : {&remainder.before, &remainder.across, &remainder.ghosts})
        part->endRow([&](int r) { return row * n + r; });
    }
    return lower;
  }

  bool fitsFloats() const {
    bool fits = true;
    for (int row = first_; row < end_; ++row)
      for (int r = 0; r < side(); ++r)
        fits &= !(std::abs(centerOf(row, r)) < smallestForFloats && centerOf(row, r) != 0);
    return fits;
  }

  /// Whether U and L^T have the same product with the weights, to within `noise` of the diagonal.
  /// On the way it notes what D must gain if the rounded L^T stands in for U.
  template <class Coef>
  bool compareTriangles(const Csr& lower, double noise) {
    const int n = side();
    for (int row = first_; row < end_; ++row) {
      double weights[most];
      double lost[most] = {};
      for (int r = 0; r < n; ++r) weights[r] = weightOf(row * n + r);
      for (std::size_t e = lower.start[row - first_], end = lower.start[row - first_ + 1]; e < end;
           ++e) {
        const double* block = &lower.value[e * n * n];
        UpperSums* sums = &upper_[(lower.column[e] - first_) * n];
        for (int c = 0; c < n; ++c) {
          const double rounded = static_cast<Coef>(block[c * n + c]);
          lost[c] += block[c * n + c] - rounded;
          UpperSums sum = {sums[c].plain - rounded, sums[c].weighted};
          for (int r = 0; r < n; ++r) sum.weighted -= block[r * n + c] * weights[r];
          sums[c] = sum;
        }
      }
      for (int r = 0; r < n; ++r) upper_[(row - first_) * n + r].plain += lost[r];
    }
    bool equal = true;
    for (int row = first_; row < end_; ++row) {
      double size = 0;
      for (int r = 0; r < n; ++r) size = std::max(size, std::abs(centerOf(row, r)));
      for (int r = 0; r < n; ++r)
        equal &= std::abs(upper_[(row - first_) * n + r].weighted) <=
                 noise * std::sqrt(size) * std::sqrt(std::abs(centerOf(row, r)));
    }
    return equal;
  }

  void keepRowSumsOfMirror() {
    for (int row = first_; row < end_; ++row)
      for (int r = 0; r < side(); ++r)
        centerOf(row, r) += upper_[(row - first_) * side() + r].plain;
  }

  /// Returns U by rows, for a matrix that is not symmetric.
  template <class Coef>
  Csr upperKeepingRowSums() {
    const int n = side();
    Csr upper(n, n);
    for (int row = first_; row < end_; ++row) {
      const int at = options_.first + row;
      for (std::size_t e = A_.start[at]; e < A_.start[at + 1]; ++e) {
        const int column = A_.column[e] - options_.first;
        if (column < first_ || column >= end_ || column == row) continue;
        const double* block = A_.block(e);
        for (int r = 0; r < n; ++r)
          centerOf(row, r) += block[r * n + r] - static_cast<Coef>(block[r * n + r]);
        if (turn_ == nullptr ? column < row : turn_[column] < turn_[row]) continue;
        std::copy_n(block, n * n, upper.addBlock(column));
      }
      upper.endRow();
    }
    return upper;
  }

 private:
  struct UpperSums {
    double plain;  ///< Within the unknown's own equation.
    double weighted;
  };
  static constexpr int most = Side > 0 ? Side : largestBlock;

  int side() const { return Side > 0 ? Side : A_.height; }
  double& centerOf(std::ptrdiff_t row, int r) const {
    return diagonal_[(row * side() + r) * side() + r];
  }

  /// Adds zeros in distinct columns from the row's first on, which a sweep has in cache and has
  /// passed. They go into the slack of the buffers.
  static std::size_t pad(int* columns, double* values, std::size_t count, int row) {
    constexpr std::size_t group = SplitMatrix::group;
    for (std::size_t l = 0; l + 1 < group; ++l) {
      columns[count + l] = std::min(columns[0] + 1 + static_cast<int>(l), row - 1);
      values[count + l] = 0;
    }
    return (count + group - 1) / group * group;
  }

  [[gnu::noinline]] void leaveOut(int column, const double* block,
                                  SplitMatrix::Remainder& remainder) const {
    const int n = side();
    const int rows = A_.size() - options_.first;
    std::copy_n(block, n * n,
                column < 0      ? remainder.before.add(column + options_.first)
                : column < rows ? remainder.across.add(column)
                                : remainder.ghosts.add(column - rows));
  }

  const Csr& A_;
  const SplitMatrix::Options& options_;
  const int* turn_;
  int first_;
  int end_;
  double* diagonal_;
  Buffer<UpperSums> upper_;
};

template <class View, class X, class Y>
void productKernel(const View& A, int pieces, const int* order, const Y* b, Y scale, const X* x,
                   Y* y) {
  using Sum = decltype(*A.lower.value * Y());
  Kokkos::parallel_for(
      "RMG::split", Range(0, pieces), KOKKOS_LAMBDA(int piece) {
        const int n = A.side();
        for (int turn = A.pieces[piece], end = A.pieces[piece + 1]; turn < end; ++turn) {
          const int row = order != nullptr ? order[turn] : turn;
          Sum own[View::most];
          Sum sums[View::most];
          for (int r = 0; r < n; ++r) {
            own[r] = x[row * n + r];
            sums[r] = 0;
          }
          A.subtractDiagonal(row, own, sums);
          A.subtractLower(row, x, sums);
          for (int r = 0; r < n; ++r) {
            y[row * n + r] = static_cast<Y>((b != nullptr ? b[row * n + r] : 0) - scale * sums[r]);
            own[r] *= -scale;
          }
          A.subtractUpper(row, own, y);
        }
      });
}

template <class X>
double energyKernel(const double* diagonal, int side, const X* x, std::size_t size) {
  if (side == 1)
    return sumOverEntries(
        "RMG::energy", size, KOKKOS_LAMBDA(std::size_t i) { return diagonal[i] * x[i] * x[i]; });
  return sumOverEntries(
      "RMG::energy", size / side, KOKKOS_LAMBDA(std::size_t row) {
        double sum = 0;
        for (std::size_t r = 0, i = row * side; r < static_cast<std::size_t>(side); ++r, ++i)
          sum += diagonal[i * side + r] * x[i] * x[i];
        return sum;
      });
}

}  // namespace

SplitMatrix::SplitMatrix(const Csr& A, const Options& options, Remainder& remainder)
    : rows_(A.size() - options.first),
      side_(A.height),
      diagonal_(Values::unset(rows_ * A.blockSize(), sizeof(double))) {
  RowRanges ranges(0, rows_, (A.entries() - A.start[options.first]) * A.blockSize());
  if (!runsOnHost && options.ordered) ranges.pieces = 1;
  std::vector<int> pieces(options.ordered ? ranges.pieces + 1 : rows_ + 1);
  for (int p = 0; p < static_cast<int>(pieces.size()); ++p)
    pieces[p] = options.ordered ? ranges.first(p) : p;
  pieces_ = upload(pieces);

  std::vector<int> order(options.early.size());
  std::vector<int> turn(order.size());
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t p = 0; p + 1 < pieces.size() && !order.empty(); ++p)
    std::stable_partition(order.begin() + pieces[p], order.begin() + pieces[p + 1],
                          [&](int row) { return options.early[row] != 0; });
  for (std::size_t t = 0; t < order.size(); ++t) turn[order[t]] = static_cast<int>(t);
  order_ = upload(order);

  const auto diagonal = Kokkos::create_mirror_view(diagonal_.storage());
  withBlockSide(side_, [&](auto side) {
    std::vector<std::optional<Splitter<side>>> splitters(ranges.pieces);
    std::vector<Remainder> others(ranges.pieces,
                                  {remainder.before, remainder.across, remainder.ghosts});
    std::vector<Csr> parts(ranges.pieces);
    std::atomic<bool> fitsFloats{true};
    ranges.forEach("RMG::splitRows", [&](int first, int end, int piece) {
      auto& splitter =
          splitters[piece].emplace(A, options, turn.empty() ? nullptr : turn.data(), first, end,
                                   reinterpret_cast<double*>(diagonal.data()));
      parts[piece] = splitter.split(piece == 0 ? remainder : others[piece]);
      if (!splitter.fitsFloats()) fitsFloats = false;
    });
    for (int piece = 1; piece < ranges.pieces; ++piece) {
      remainder.before.append(others[piece].before);
      remainder.across.append(others[piece].across);
      remainder.ghosts.append(others[piece].ghosts);
    }

    withType(fitsFloats ? options.coefBytes : sizeof(double), [&](auto coef) {
      using Coef = decltype(coef);
      // Doubles may stand for the user's matrix itself, and allow for the noise of assembly only.
      const double noise = sizeof(Coef) == sizeof(float) ? 1e-8 : 1e-13;
      std::atomic<bool> symmetric{true};
      ranges.forEach("RMG::symmetry", [&](int, int, int piece) {
        if (!splitters[piece]->template compareTriangles<Coef>(parts[piece], noise))
          symmetric = false;
      });
      symmetric_ = symmetric;
      lower_ = DeviceCsr(concatenated(std::exchange(parts, std::vector<Csr>(ranges.pieces))),
                         sizeof(Coef));
      ranges.forEach("RMG::rowSums", [&](int, int, int piece) {
        if (symmetric_) return splitters[piece]->keepRowSumsOfMirror();
        parts[piece] = splitters[piece]->template upperKeepingRowSums<Coef>();
      });
      if (!symmetric_)
        upper_ = DeviceCsr(transposed(concatenated(std::move(parts)), rows_), sizeof(Coef));
    });
  });
  Kokkos::deep_copy(diagonal_.storage(), diagonal);
}

void SplitMatrix::multiply(const ConstValues& b, double scale, const ConstValues& x,
                           const Values& y) const {
  if (rows_ == 0) return;
  withView([&](const auto& A) {
    withBoth(x, y, [&](const auto* in, auto* out) {
      using Y = std::remove_pointer_t<decltype(out)>;
      if constexpr (sizeof(*in) <= sizeof(Y))
        productKernel(A, pieces(), order(), b.size() > 0 ? b.as<Y>() : nullptr,
                      static_cast<Y>(scale), in, out);
    });
  });
}

double SplitMatrix::diagonalEnergy(const ConstValues& x) const {
  double energy = 0;
  withType(x.elementBytes(), [&](auto real) {
    energy = energyKernel(diagonal_.as<double>(), side_, x.as<decltype(real)>(), x.size());
  });
  return energy;
}

}  // namespace RegionMG::Details
