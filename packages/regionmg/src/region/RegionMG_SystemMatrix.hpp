#ifndef REGIONMG_SYSTEMMATRIX_HPP
#define REGIONMG_SYSTEMMATRIX_HPP

#include "RegionMG_Conversion.hpp"
#include "RegionMG_FluxProduct.hpp"

namespace RegionMG::Details {

/// The user's matrix in region format and full precision, times the conversion's scale. It shares
/// with the finest level whatever that holds exactly: U beside boxes, and stencils that rounding
/// did not change.
class SystemMatrix {
 public:
  /// How the finest level differs from the user's matrix.
  enum class Finest { Exact, Rounded, Altered };

  static Finest judge(const Communicator& comm, const Conversion& conversion);

  /// `finest` outlives it. `shares` are those of its conversion. Collective.
  SystemMatrix(const NodeMap& nodes, const CompositeRows& rows, const Placement& placement,
               const RegionMatrix& finest, Finest kind, double scale, const Shares& shares);

  /// Whether multiply() takes floats.
  bool takesFloats() const { return !altered_ && finest_.precision() == Precision::Mixed; }

  /// q = A p, whole in the primary copies. In boxes, floats are multiplied by the finest level's
  /// rounded couplings. Collective, but the sums are this rank's.
  Energy multiply(const ConstValues& p, const Values& q) const;

  /// All copies take their primary's value.
  void spreadPrimaries(const Values& x) const { matrix().spreadPrimaries(x); }

  /// r -= A x, whole in the primary copies. Collective.
  void subtractProduct(const ConstValues& x, const Values& r) const;

  std::size_t bytes() const;

 private:
  const RegionMatrix& matrix() const { return own_ ? *own_ : finest_; }
  const StencilMatrix& stencil() const { return stencil_ ? *stencil_ : matrix().stencil(); }

  const RegionMatrix& finest_;
  bool altered_;
  std::unique_ptr<RegionMatrix> own_;
  std::optional<StencilMatrix> stencil_;
  mutable std::optional<FluxProduct> fluxes_;  ///< Made for the first floats.
};

}  // namespace RegionMG::Details

#endif
