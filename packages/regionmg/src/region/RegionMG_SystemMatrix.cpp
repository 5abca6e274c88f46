#include "RegionMG_SystemMatrix.hpp"

namespace RegionMG::Details {

SystemMatrix::Finest SystemMatrix::judge(const Communicator& comm, const Conversion& conversion) {
  const Precision precision = conversion.matrix->precision();
  if (comm.any(!conversion.rowFactors.empty()) || precision == Precision::Single)
    return Finest::Altered;
  return conversion.rounded && precision == Precision::Mixed ? Finest::Rounded : Finest::Exact;
}

SystemMatrix::SystemMatrix(const NodeMap& nodes, const CompositeRows& rows,
                           const Placement& placement, const RegionMatrix& finest, Finest kind,
                           double scale, const Shares& shares)
    : finest_(finest), altered_(kind == Finest::Altered) {
  if (kind == Finest::Exact) return;
  if (kind == Finest::Rounded && finest.boxRows() > 0) {
    stencil_ = exactStencils(rows, placement, shares, finest, scale);
    return;
  }
  own_ = convert(finest.comm(), nodes, rows, placement, Precision::Full,
                 finest.stencil().format().symmetric)
             .matrix;
  own_->finishSetup();
}

Energy SystemMatrix::multiply(const ConstValues& p, const Values& q) const {
  const RegionMatrix& A = matrix();
  const bool floats = p.elementBytes() == sizeof(float);
  // Between equations, and between the stencils and U, large terms may cancel: that takes doubles.
  if (floats && A.equations() == 1 && A.sparse() == nullptr && !fluxes_)
    fluxes_.emplace(A.stencil());
  const Energy energy = floats && fluxes_ ? fluxes_->multiply(p, q)
                                          : A.multiply(floats ? A.stencil() : stencil(), p, q);
  A.sumIntoPrimaries(q);
  return energy;
}

void SystemMatrix::subtractProduct(const ConstValues& x, const Values& r) const {
  matrix().residual(stencil(), r, x, r);
  matrix().sumIntoPrimaries(r);
}

std::size_t SystemMatrix::bytes() const {
  return (own_ ? own_->bytes() : 0) + (stencil_ ? stencil_->bytes() : 0) +
         (fluxes_ ? fluxes_->bytes() : 0);
}

}  // namespace RegionMG::Details
