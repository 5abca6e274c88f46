#ifndef REGIONMG_SPLITMATRIX_HPP
#define REGIONMG_SPLITMATRIX_HPP

#include "RegionMG_DeviceCsr.hpp"

namespace RegionMG::Details {

/// A square matrix as D + L + U, for products and Gauss-Seidel sweeps. Its rows are cut into
/// pieces, one for each thread, and it holds only the couplings within a piece.
///
/// L is stored by rows and U by columns, so that a sweep reads row i of L and column i of U
/// together. In a symmetric matrix they are the same numbers, and are stored once. Couplings may be
/// floats; D is in doubles and takes up their rounding, so that the row sums are exact.
class SplitMatrix {
 public:
  /// Kernels take single entries in groups of this many. Rows of L that are longer on average are
  /// padded to whole groups, because a mispredicted end of a row costs more than the zeros do.
  static constexpr std::size_t group = 4;

  template <class Coef, int Side>
  struct View {
    DeviceCsr::View<Coef> lower;
    DeviceCsr::View<Coef> upper;  ///< The rows of U^T.
    const double* diagonal;
    const int* pieces;  ///< The first row of each, and then the number of rows.
    int runTimeSide;

    static constexpr int most = Side > 0 ? Side : largestBlock;
    KOKKOS_FORCEINLINE_FUNCTION int side() const { return Side > 0 ? Side : runTimeSide; }

    /// sums -= (L x)[row]
    template <class Sum, class X>
    KOKKOS_FORCEINLINE_FUNCTION void subtractLower(int row, const X* x, Sum* sums) const {
      const int n = side();
      std::size_t e = lower.start[row];
      const std::size_t end = lower.start[row + 1];
      for (; Side == 1 && e + group <= end; e += group) {
        const auto term = [&](int l) { return Sum(lower.value[e + l]) * x[lower.column[e + l]]; };
        *sums -= term(0) + term(1) + term(2) + term(3);
      }
      for (; e < end; ++e) {
        const Coef* block = lower.value + e * n * n;
        const X* in = x + lower.column[e];
        for (int r = 0; r < n; ++r) {
          Sum sum = Sum(block[r * n]) * in[0];
          for (int c = 1; c < n; ++c) sum += Sum(block[r * n + c]) * in[c];
          sums[r] -= sum;
        }
      }
    }

    /// sums -= D[row] own
    template <class Sum, class X>
    KOKKOS_FORCEINLINE_FUNCTION void subtractDiagonal(int row, const X* own, Sum* sums) const {
      const int n = side();
      const double* block = diagonal + std::ptrdiff_t{row} * n * n;
      for (int r = 0; r < n; ++r)
        for (int c = 0; c < n; ++c) sums[r] -= static_cast<Sum>(block[r * n + c]) * own[c];
    }

    /// y -= (column `row` of U) own
    template <class Sum, class Y>
    KOKKOS_FORCEINLINE_FUNCTION void subtractUpper(int row, const Sum* own, Y* y) const {
      const int n = side();
      std::size_t e = upper.start[row];
      const std::size_t end = upper.start[row + 1];
      for (; Side == 1 && e + group <= end; e += group)
        for (std::size_t l = e; l < e + group; ++l)
          y[upper.column[l]] = static_cast<Y>(y[upper.column[l]] - Sum(upper.value[l]) * *own);
      for (; e < end; ++e) {
        const Coef* __restrict block = upper.value + e * n * n;
        Y* __restrict out = y + upper.column[e];
        for (int c = 0; c < n; ++c) {
          Sum sum = out[c];
          for (int r = 0; r < n; ++r) sum -= Sum(block[r * n + c]) * own[r];
          out[c] = static_cast<Y>(sum);
        }
      }
    }
  };

  /// What the constructor leaves out, with the rows counted from its first.
  struct Remainder {
    RowSelection before;  ///< Columns before the first row.
    RowSelection across;  ///< Columns in other pieces.
    RowSelection ghosts;  ///< Columns past the last row, counted from there.
  };

  struct Options {
    int first;  ///< The row of the matrix at which this one starts.
    std::size_t coefBytes;
    bool ordered;  ///< Without this, each row is a piece of its own, as suits a device.
    /// Rows with a mark come first in their piece. Empty for the natural order.
    std::vector<char> early = {};
  };

  SplitMatrix() = default;
  SplitMatrix(const Csr& A, const Options& options, Remainder& remainder);

  int rows() const { return rows_; }
  int side() const { return side_; }
  int pieces() const { return static_cast<int>(pieces_.size()) - 1; }
  std::size_t coefBytes() const { return lower_.coefBytes(); }
  const Values& diagonal() const { return diagonal_; }

  /// The rows in the order of a forward sweep, or null if that is the natural one.
  const int* order() const { return order_.size() > 0 ? order_.data() : nullptr; }

  /// Calls f with the view of this matrix.
  template <class F>
  void withView(const F& f) const {
    withType(lower_.coefBytes(), [&](auto coef) {
      using Coef = decltype(coef);
      withBlockSide(side_, [&](auto side) {
        f(View<Coef, side>{lower_.view<Coef>(), (symmetric_ ? lower_ : upper_).view<Coef>(),
                           diagonal_.as<double>(), pieces_.data(), side_});
      });
    });
  }

  /// y = b + scale A x, over this matrix's unknowns alone. b may be y, or empty for zero. If y
  /// holds doubles, x may hold floats.
  void multiply(const ConstValues& b, double scale, const ConstValues& x, const Values& y) const;

  /// x^T D x, with only the diagonal of each block.
  double diagonalEnergy(const ConstValues& x) const;

  std::size_t bytes() const {
    return lower_.bytes() + upper_.bytes() + diagonal_.bytes() + bytesOf(pieces_) + bytesOf(order_);
  }

 private:
  int rows_ = 0;
  int side_ = 1;
  bool symmetric_ = true;
  DeviceCsr lower_;
  DeviceCsr upper_;
  Values diagonal_;
  Array<int> pieces_;
  Array<int> order_;
};

}  // namespace RegionMG::Details

#endif
