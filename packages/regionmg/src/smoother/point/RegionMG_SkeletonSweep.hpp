#ifndef REGIONMG_SKELETONSWEEP_HPP
#define REGIONMG_SKELETONSWEEP_HPP

#include "RegionMG_Smoother.hpp"

namespace RegionMG::Details {

/// Point-block Gauss-Seidel over the skeleton nodes that this rank owns. Between ranks it is
/// Jacobi, with the diagonal raised just enough to converge for any definite matrix.
class SkeletonSweep {
 public:
  /// The most unknowns in one block; a larger node is relaxed in pieces.
  static constexpr int largestBlock = 12;

  SkeletonSweep(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope);

  /// Relaxes the primary copies in x in the given direction. With `andBack` it goes both ways over
  /// the unstructured nodes or, if U is zero, over the seams. At each node, t must hold b minus the
  /// stencils' product and U's entries in other ranks' columns.
  void sweep(const RegionMatrix& A, const Values& t, const Values& x, Direction direction,
             bool andBack) const;

  std::size_t bytes() const;

 private:
  DeviceRows seams_;  ///< What stencils couple between this rank's skeleton unknowns.
  Values changes_;    ///< Of those unknowns since t was formed.
  Array<int> places_;
  Array<int> blockStart_;  ///< Empty if every block is one unknown.
  Array<int> order_;  ///< The blocks in the order of a forward sweep; empty if that is natural.
  Values inverses_;   ///< Damped, with `width_` entries per unknown.
  int width_ = 1;
  int boxNodes_;
};

}  // namespace RegionMG::Details

#endif
