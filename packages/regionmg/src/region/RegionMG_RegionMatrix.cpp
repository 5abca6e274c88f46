#include "RegionMG_RegionMatrix.hpp"

#include <utility>

#include "RegionMG_AlgebraicPolicy.hpp"
#include "RegionMG_Assembly.hpp"
#include "RegionMG_KrylovSteps.hpp"

namespace RegionMG::Details {

RegionMatrix::RegionMatrix(Communicator comm, StencilMatrix stencil, Skeleton skeleton,
                           SparseMatrix U, bool exactU)
    : comm_(std::move(comm)),
      stencil_(std::move(stencil)),
      skeleton_(std::move(skeleton)),
      U_(std::move(U)),
      sites_(stencil_, skeleton_->sites()),
      exchange_(skeleton_->makeExchange(realBytes(precision()))),
      vectorLength_(skeleton_->vectorLength()) {
  if (U_)
    sparse_.emplace(
        U_, skeleton_->places(),
        SparseOperator::Options{skeleton_->boxUnknowns(), exactU ? sizeof(double) : coefBytesOf(U_),
                                realBytes(precision())});
  const long long inBoxes =
      (grid().liveNodes() - static_cast<long long>(skeleton_->secondaryCopies().size())) *
      equations();
  localRows_ = static_cast<int>(inBoxes) + skeleton_->unknowns().count - skeleton_->boxUnknowns();
  rows_ = comm_.count(localRows_);
  boxRows_ = comm_.count(inBoxes);
}

std::size_t RegionMatrix::coefBytesOf(const SparseMatrix& M) const {
  return M.local().value.size() <= mostUnroundedNumbers ? sizeof(double) : coefBytes(precision());
}

void RegionMatrix::residual(const ConstValues& b, const Values& x, const Values& r) const {
  residual(stencil_, b, x, r);
}

Energy RegionMatrix::multiply(const StencilMatrix& stencil, const ConstValues& p,
                              const Values& q) const {
  Energy energy = stencilProduct(stencil, p, q);
  if (!sparse_) return energy;
  sparse_->multiply(p, q);
  energy.whole = dot(p, q);
  if (p.elementBytes() == sizeof(float))
    energy.diagonal += sparse_->split().diagonalEnergy(sparse_->unstructured(p));
  return energy;
}

void RegionMatrix::residual(const StencilMatrix& stencil, const ConstValues& b,
                            const ConstValues& x, const Values& r) const {
  stencilResidual(stencil, b, x, r);
  if (sparse_) sparse_->residual(b, x, r);
}

const AssembledMatrix& RegionMatrix::assembled() const {
  if (!assembled_) assembled_ = assemble(*this);
  return *assembled_;
}

void RegionMatrix::finishSetup() {
  skeleton_.reset();
  assembled_.reset();
  U_ = {};
  if (sparse_) sparse_->finishSetup();
}

std::size_t RegionMatrix::bytes() const {
  return stencil_.bytes() + sites_.bytes() + exchange_.bytes() + (sparse_ ? sparse_->bytes() : 0);
}

}  // namespace RegionMG::Details
