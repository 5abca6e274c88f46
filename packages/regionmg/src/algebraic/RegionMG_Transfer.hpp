#ifndef REGIONMG_TRANSFER_HPP
#define REGIONMG_TRANSFER_HPP

#include "RegionMG_CellInterpolation.hpp"
#include "RegionMG_RegionMatrix.hpp"
#include "RegionMG_SparseTransfer.hpp"
#include "RegionMG_StencilInterpolation.hpp"

namespace RegionMG::Details {

/// P and P^T between two levels: stencil weights in boxes, and sparse rows elsewhere.
class Transfer final : public LevelTransfer {
 public:
  /// Without a stencil part, the sparse one serves the primary copies of the fine level's boxes.
  Transfer(const RegionMatrix& fine, std::optional<StencilInterpolation> stencil,
           std::optional<SparseTransfer> sparse, std::optional<CellInterpolation> cells = {})
      : fine_(&fine),
        stencil_(std::move(stencil)),
        sparse_(std::move(sparse)),
        cells_(std::move(cells)) {}

  void restrictTo(const Values& r, const Values& coarse) const override {
    if (sparse_) coarse.setZero();
    if (stencil_) {
      stencil_->restrictTo(r, coarse);
    } else {
      fine_->sumIntoPrimaries(r);
    }
    if (sparse_) sparse_->restrictAndAdd(r, coarse);
  }

  void prolongAndAdd(const Values& coarse, const Values& x) const override {
    if (sparse_) sparse_->prolongAndAdd(coarse, x);
    if (cells_) {
      cells_->prolongAndAdd(coarse, x);
    } else if (stencil_) {
      stencil_->prolongAndAdd(coarse, x);
    } else {
      fine_->spreadPrimaries(x);
    }
  }

  /// Serves another matrix on the same boxes from now on.
  void rebind(const RegionMatrix& fine) { fine_ = &fine; }

  std::size_t bytes() const override {
    return (stencil_ ? stencil_->bytes() : 0) + (sparse_ ? sparse_->bytes() : 0);
  }
  double repeatedBytes() const override { return stencil_ ? stencil_->repeatedBytes() : 0; }

 private:
  const RegionMatrix* fine_;
  std::optional<StencilInterpolation> stencil_;
  std::optional<SparseTransfer> sparse_;
  std::optional<CellInterpolation> cells_;  ///< It takes the stencil part's place going up.
};

}  // namespace RegionMG::Details

#endif
