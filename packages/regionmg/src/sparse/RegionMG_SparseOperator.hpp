#ifndef REGIONMG_SPARSEOPERATOR_HPP
#define REGIONMG_SPARSEOPERATOR_HPP

#include <optional>

#include "RegionMG_GhostColumns.hpp"
#include "RegionMG_SplitMatrix.hpp"

namespace RegionMG::Details {

/// A level's sparse matrix, made ready for the cycle: it reads and writes region vectors directly,
/// and allocates nothing but in its first multiply() of floats.
///
/// Its first unknowns lie in boxes, at scattered places. The others, the unstructured ones, end the
/// vector, and a SplitMatrix holds what they couple among themselves. The few other entries keep
/// all their 64 bits.
class SparseOperator {
 public:
  struct Options {
    int boxUnknowns;
    std::size_t coefBytes;
    std::size_t realBytes;
    bool ordered = !target().device;  ///< As for a SplitMatrix.
    std::vector<char> early = {};     ///< The same, for each block of unstructured unknowns.
  };

  /// `places` has the place of each unknown. Collective.
  SparseOperator(const SparseMatrix& U, const std::vector<int>& places, const Options& options);

  /// y += scale U x. Collective.
  void addProduct(double scale, const ConstValues& x, const Values& y) const;

  /// r -= U x at the unknowns in boxes, and r = b - U x at the others. Collective.
  void residual(const ConstValues& b, const ConstValues& x, const Values& r) const;

  /// q += U p at the unknowns in boxes, and q = U p at the others. Its sums have 64 bits even where
  /// the vectors have 32. Collective.
  void multiply(const ConstValues& p, const Values& q) const;

  /// The unstructured unknowns of a vector.
  template <class Vector>
  Vector unstructured(const Vector& vector) const {
    return vector.part(firstPlace_, static_cast<std::size_t>(split_.rows()) * split_.side());
  }

  // Smoothers take it apart.

  const SplitMatrix& split() const { return split_; }
  const DeviceCsr& boxRows() const { return boxRows_; }  ///< In this rank's columns, as doubles.
  const DeviceCsr& boxColumns() const {
    return boxColumns_;
  }  ///< Of the unstructured rows, counted from 0.

  /// y += scale U x, for the entries between ranks and between the pieces of split(). Collective.
  void addOuterProduct(double scale, const ConstValues& x, const Values& y) const {
    addOuterProduct(scale, x, y, unstructured(y));
  }

  /// For each unstructured unknown, the sum of the magnitudes of those entries, as if all such
  /// unknowns had the same diagonal as this one. Setup only.
  const Buffer<double>& outerMagnitudes() const { return outerMagnitudes_; }
  void finishSetup() { outerMagnitudes_ = {}; }

  std::size_t bytes() const;

 private:
  void addOuterProduct(double scale, const ConstValues& x, const Values& y,
                       const Values& unstructuredY) const;

  /// All that split() leaves out.
  void addRemainder(double scale, const ConstValues& x, const Values& y,
                    const Values& unstructuredY) const;

  int firstPlace_;
  SplitMatrix split_;
  DeviceCsr boxRows_;
  DeviceCsr boxGhosts_;
  DeviceCsr boxColumns_;
  DeviceCsr across_;
  DeviceCsr ghost_;
  std::optional<GhostColumns> ghosts_;
  Buffer<double> outerMagnitudes_;
  mutable Values sums_;  ///< Made for the first product with floats.
};

}  // namespace RegionMG::Details

#endif
