#ifndef REGIONMG_SEAMSWEEP_HPP
#define REGIONMG_SEAMSWEEP_HPP

#include "RegionMG_Smoother.hpp"

namespace RegionMG::Details {

/// The damped inverse of a diagonal block for Gauss-Seidel. Couplings to other ranks or threads are
/// relaxed as by Jacobi; `outer` has the sum of their magnitudes in each row, and the diagonal is
/// raised just enough for the sweep to converge for any definite matrix. It spoils `block`.
void invertForSweep(int size, double* block, const double* outer, double damping, double* inverse);

/// Point-block Gauss-Seidel over the skeleton nodes in boxes that this rank owns. Threads take a
/// piece of them each.
class SeamSweep {
 public:
  SeamSweep(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope);

  /// Relaxes the primary copies in x in the given direction, or with `andBack` forward and back. At
  /// each node, t must hold the residual.
  void sweep(const ConstValues& t, const Values& x, Direction direction, bool andBack) const;

  std::size_t bytes() const;

 private:
  int equations_;
  int pieces_;
  DeviceCsr seams_;  ///< What the stencils and U couple within each piece.
  Values changes_;   ///< Of those unknowns since t was formed.
  Array<int> places_;
  Array<int> order_;  ///< The nodes in the order of a forward sweep; empty if that is natural.
  Values inverses_;
};

}  // namespace RegionMG::Details

#endif
