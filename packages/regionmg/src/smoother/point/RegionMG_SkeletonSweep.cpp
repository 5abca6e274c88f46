#include "RegionMG_SkeletonSweep.hpp"

namespace RegionMG::Details {

namespace {

/// For each block of unstructured unknowns, whether it holds a coarse point.
std::vector<char> coarseBlocks(const RegionMatrix& A, const std::vector<char>& coarsePoints) {
  const int side = A.U().local().height;
  std::vector<char> marks;
  for (std::size_t row = A.skeleton().boxUnknowns(); row < coarsePoints.size(); row += side)
    marks.push_back(std::count(&coarsePoints[row], &coarsePoints[row] + side, 0) < side ? 1 : 0);
  return marks;
}

Buffer<double> invertBlocks(const RegionMatrix& A, const SparseOperator& U, double damping,
                            const Scope& scope) {
  const SplitMatrix& T = U.split();
  const int side = T.side();
  const std::size_t size = static_cast<std::size_t>(side) * side;
  const auto host =
      Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), T.diagonal().storage());
  const auto* diagonal = reinterpret_cast<const double*>(host.data());
  Buffer<double> inverses(T.rows() * size);
  RowRanges(0, T.rows(), inverses.size()).forEach("RMG::invert", [&](int first, int end, int) {
    double block[largestBlock * largestBlock];
    for (std::ptrdiff_t row = first; row < end; ++row) {
      block[0] = diagonal[row * size];
      if (size > 1) std::copy_n(diagonal + row * size, size, block);
      invertForSweep(side, block, &U.outerMagnitudes()[row * side], damping, &inverses[row * size]);
    }
  });

  const Skeleton& skeleton = A.skeleton();
  const UnstructuredNodes& nodes = skeleton.nodes();
  const auto inverseOf = [&](int node) {
    return &inverses[static_cast<std::size_t>(nodes.start[node] - skeleton.boxUnknowns()) * side];
  };
  for (int node = skeleton.boxNodes(); node < nodes.size() && !scope.isEverything(); ++node)
    if (!scope.has(nodes.region[node])) std::fill(inverseOf(node), inverseOf(node + 1), 0.0);
  return inverses;
}

}  // namespace

SkeletonSweep::SkeletonSweep(const RegionMatrix& A, const SmootherSettings& settings,
                             const Scope& scope, bool andBack)
    : A_(A), andBack_(andBack), seams_(A, settings, scope), U_(A.sparse()) {
  if (U_ == nullptr) return;
  const bool coarseFirst = settings.coarseFirst && settings.plan != nullptr &&
                           A.comm().any(!settings.plan->coarsePoints.empty());
  if (coarseFirst || target().device) {
    SparseOperator::Options options{A.skeleton().boxUnknowns(), U_->split().coefBytes(),
                                    realBytes(A.precision()), true};
    if (coarseFirst) options.early = coarseBlocks(A, settings.plan->coarsePoints);
    U_ = &own_.emplace(A.U(), A.skeleton().places(), options);
  }
  rows_.emplace(U_->split(), invertBlocks(A, *U_, settings.damping.value_or(1), scope));
  if (own_) own_->finishSetup();
}

void SkeletonSweep::sweepSeams(const Values& x, const Values& r, Direction direction) const {
  if (U_ != nullptr) U_->boxRows().addProduct(-1, x, r);
  seams_.sweep(r, x, direction, andBack_ && U_ == nullptr);
}

void SkeletonSweep::sweep(const ConstValues& b, const Values& x, const Values& r,
                          Direction direction) const {
  A_.skeletonSites().residual(A_.stencil(), b, x, r);
  if (U_ != nullptr) {
    U_->unstructured(r).assign(U_->unstructured(b));
    U_->addOuterProduct(-1, x, r);
  }
  A_.sumIntoPrimaries(r);
  const bool forward = direction == Direction::Forward;
  if (forward) sweepSeams(x, r, direction);
  if (U_ != nullptr) {
    U_->boxColumns().addProduct(-1, x, U_->unstructured(r));
    const Values own = U_->unstructured(x);
    const Values rest = U_->unstructured(r);
    forward || andBack_ ? rows_->forward(own, rest) : rows_->backward(own, rest);
    if (andBack_) rows_->backwardFromResidual(own, rest);
  }
  if (!forward) sweepSeams(x, r, direction);
  A_.spreadPrimaries(x);
}

void SkeletonSweep::sweepFromZero(const ConstValues& t, const Values& x, const Values& r,
                                  bool wholeResidual) const {
  A_.sumIntoPrimaries(r);
  seams_.sweep(r, x, Direction::Forward, andBack_ && U_ == nullptr);
  A_.spreadPrimaries(x);
  if (wholeResidual) A_.skeletonSites().subtractColumns(A_.stencil(), x, r);
  if (U_ == nullptr) return;

  const Values own = U_->unstructured(x);
  const Values rest = U_->unstructured(r);
  if (U_->boxColumns().empty()) {
    rows_->fromZero(U_->unstructured(t), own, rest);
  } else {
    rest.assign(U_->unstructured(t));
    U_->boxColumns().addProduct(-1, x, U_->unstructured(r));
    rows_->fromZero(rest, own, rest);
  }
  if (andBack_) rows_->backwardFromResidual(own, rest);
  if (!wholeResidual) return;
  if (andBack_) return U_->residual(t, x, r);
  U_->boxRows().addProduct(-1, x, r);
  U_->addOuterProduct(-1, x, r);
}

}  // namespace RegionMG::Details
