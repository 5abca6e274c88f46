#ifndef REGIONMG_STENCILILU_HPP
#define REGIONMG_STENCILILU_HPP

#include <optional>

#include "RegionMG_GalerkinChains.hpp"
#include "RegionMG_TriangularSolve.hpp"

namespace RegionMG::Details {

struct IluOptions {
  /// The slots that the factors keep; by default those of the matrix.
  std::optional<Shape> mask;
  /// The share of each dropped entry's magnitude that goes onto the diagonal. With 1 the factors
  /// dominate a definite matrix, so pivots stay positive and smoothing converges. By default it is
  /// 0 for a box that needs none, because no coupling has the diagonal's sign.
  std::optional<double> compensation;
  double damping = 1;
};

/// The mask, without the axes that the matrix lacks.
inline Shape iluShape(Shape matrix, const IluOptions& options) {
  return options.mask.value_or(matrix) & coarseShape(matrix);
}

/// Incomplete factors (D + L) D^-1 (D + U) of each box, in the natural order, with blocks for
/// several equations. They are symmetric if the stencil is, so both directions are the same.
class StencilIlu final : public BoxSolver {
 public:
  StencilIlu(const StencilMatrix& A, const IluOptions& options, const std::vector<char>& active,
             const std::vector<Site>& fixed);

  void sweep(const StencilMatrix& A, const ConstValues& b, const Values& x, const Values& work,
             Direction direction) const override;
  void sweepFromZero(const StencilMatrix& A, const ConstValues& b, const Values& x,
                     const Values& r) const override;

  std::size_t bytes() const override { return factors_.bytes() + scratch_.bytes() + jobs_.bytes(); }
  double repeatedBytes() const override {
    const RepeatedPencils& repeats = factors_.repeats();
    return repeats.repeatedBytes(factors_.couplings()) + repeats.repeatedBytes(factors_.centers());
  }

 private:
  StencilMatrix factors_;  ///< L and U, with D^-1 in the centres.
  double damping_;
  Pipeline jobs_;
  Scratch scratch_;  ///< A pencil per job and equation.
};

}  // namespace RegionMG::Details

#endif
