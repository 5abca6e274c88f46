#ifndef REGIONMG_SKELETONSWEEP_HPP
#define REGIONMG_SKELETONSWEEP_HPP

#include <optional>

#include "RegionMG_SeamSweep.hpp"
#include "RegionMG_SparseSweep.hpp"

namespace RegionMG::Details {

/// Gauss-Seidel over the skeleton: going forward, first its nodes in boxes and then the
/// unstructured ones. Between ranks and threads it is Jacobi. All calls are collective.
class SkeletonSweep {
 public:
  /// With `andBack`, each sweep goes both ways over the unstructured nodes or, if U is zero, over
  /// the seams.
  SkeletonSweep(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope,
                bool andBack);

  /// Relaxes x in A x = b. r is work space.
  void sweep(const ConstValues& b, const Values& x, const Values& r, Direction direction) const;

  /// A forward sweep where x is zero on the skeleton. In the boxes r is the residual, and at the
  /// unstructured nodes t is; t may be r unless the sweep goes both ways. With `wholeResidual`, r
  /// is the residual afterwards.
  void sweepFromZero(const ConstValues& t, const Values& x, const Values& r,
                     bool wholeResidual) const;

  std::size_t bytes() const {
    return seams_.bytes() + (own_ ? own_->bytes() : 0) + (rows_ ? rows_->bytes() : 0);
  }

 private:
  /// r lacks U's entries in this rank's columns.
  void sweepSeams(const Values& x, const Values& r, Direction direction) const;

  const RegionMatrix& A_;
  bool andBack_;
  SeamSweep seams_;
  std::optional<SparseOperator> own_;  ///< If the level's U is not split in the order of the sweep.
  const SparseOperator* U_;
  std::optional<SparseSweep> rows_;
};

}  // namespace RegionMG::Details

#endif
