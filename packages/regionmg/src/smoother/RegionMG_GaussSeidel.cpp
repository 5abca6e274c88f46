#include "RegionMG_GaussSeidel.hpp"

#include "RegionMG_LineSeams.hpp"
#include "RegionMG_LineSweep.hpp"
#include "RegionMG_SkeletonSweep.hpp"
#include "RegionMG_SmootherPolicy.hpp"
#include "RegionMG_StencilSweep.hpp"

namespace RegionMG::Details {
namespace {

SweepChoice sweepFor(const RegionMatrix& A, Inside inside) {
  if (inside != Inside::Automatic) return {};
  const StencilMatrix::Format& format = A.stencil().format();
  return chooseSweep({format.shape == points5 || format.shape == points7, format.symmetric,
                      format.equations, A.sparse() != nullptr});
}

class GaussSeidel final : public Smoother {
 public:
  GaussSeidel(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope,
              Inside inside)
      : Smoother(A),
        symmetric_(settings.relaxation == Relaxation::SymmetricGaussSeidel),
        steps_(settings.sweeps * (symmetric_ ? 2 : 1)),
        bothWays_(!symmetric_ && sweepFor(A, inside).skeletonBothWays),
        everywhere_(scope.isEverything()),
        seamsFirst_(A.stencil().format().symmetric) {
    std::vector<int> axes(A.grid().boxCount(), noAxis);
    if (inside == Inside::Lines || inside == Inside::Automatic) axes = lineAxes(A, settings, scope);
    std::vector<char> points(axes.size());
    std::vector<char> factored(axes.size());
    for (std::size_t b = 0; b < axes.size(); ++b) {
      const bool ilu =
          inside == Inside::Ilu || (inside == Inside::Automatic && settings.plan->wantsIlu[b] != 0);
      (ilu ? factored : points)[b] =
          scope.has(A.grid().boxes()[b].region) && axes[b] == noAxis ? 1 : 0;
    }
    const std::vector<Site> fixed = A.skeleton().sites();
    const auto any = [](const std::vector<char>& flags) {
      return std::count(flags.begin(), flags.end(), 1) > 0;
    };
    if (any(points))
      boxes_.push_back(std::make_unique<StencilSweep>(
          A.stencil(), settings.damping.value_or(sweepFor(A, inside).pointDamping), points, fixed));
    if (any(factored)) {
      IluOptions options = settings.ilu;
      options.damping = settings.damping.value_or(1);
      boxes_.push_back(std::make_unique<StencilIlu>(A.stencil(), options, factored, fixed));
    }

    const std::string along = describeAxes(A, axes);
    if (!along.empty()) {
      auto lines =
          std::make_unique<LineSweep>(A.stencil(), settings.damping.value_or(1), axes, fixed);
      seams_ = LineSeams::make(A, lines->factors(), false);
      boxes_.push_back(std::move(lines));
    }
    if (!seams_ || !seams_->coversSkeleton()) skeleton_.emplace(A, settings, scope, bothWays_);

    const bool both = symmetric_ || (bothWays_ && A.boxRows() == 0);
    const bool ilu = A.comm().any(any(factored));
    if (ilu)
      name_ = text("ILU on ", SlotList(iluShape(A.stencil().format().shape, settings.ilu)).size,
                   " points");
    if (!ilu || !along.empty() || A.comm().any(any(points)))
      name_ += text(ilu ? " and " : "", both ? "symmetric " : "",
                    along.empty() ? "" : along + "-line ", "Gauss-Seidel");
    name_ += text(" x", symmetric_ ? steps_ / 2 : steps_);
  }

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction direction) const override {
    int step = 0;
    if (guess == Guess::Zero) {
      if (steps_ > 0 && canStartFromZero() && directionOf(0, direction) == Direction::Forward) {
        sweepFromZero(b, x, r, false);
        ++step;
      } else {
        x.setZero();
      }
    }
    for (; step < steps_; ++step) {
      const Direction now = directionOf(step, direction);
      const bool first = now == Direction::Forward && seamsFirst_;
      if (seams_ && first) seams_->relaxFirst(b, x, r, step == 0 && guess == Guess::Zero);
      if (skeleton_ && now == Direction::Backward) skeleton_->sweep(b, x, r, now);
      for (const auto& solver : boxes_) solver->sweep(matrix().stencil(), b, x, r, now);
      if (skeleton_ && now == Direction::Forward) skeleton_->sweep(b, x, r, now);
      if (seams_ && !first) seams_->relaxLast(b, x, r);
    }
  }

  void smoothAndResidual(const Values& b, const Values& x, const Values& r,
                         Guess guess) const override {
    if (guess != Guess::Zero || steps_ != 1 || !canStartFromZero())
      return Smoother::smoothAndResidual(b, x, r, guess);
    sweepFromZero(b, x, r, true);
  }

  std::string name() const override { return name_; }

  std::size_t bytes() const override {
    std::size_t total = (skeleton_ ? skeleton_->bytes() : 0) + (seams_ ? seams_->bytes() : 0);
    for (const auto& solver : boxes_) total += solver->bytes();
    return total;
  }

  double repeatedBytes() const override {
    double total = 0;
    for (const auto& solver : boxes_) total += solver->repeatedBytes();
    return total;
  }

 private:
  Direction directionOf(int step, Direction asked) const {
    if (!symmetric_) return asked;
    return step % 2 == 0 ? Direction::Forward : Direction::Backward;
  }

  bool canStartFromZero() const {  // Lines hand the skeleton its right-hand side in r, which a
                                   // sweep both ways overwrites too soon.
    return everywhere_ && (!seams_ || (seams_->startsFromZero() &&
                                       !(bothWays_ && matrix().boxRows() < matrix().rows())));
  }

  /// The boxes leave all of the residual but the skeleton's columns.
  void sweepFromZero(const Values& b, const Values& x, const Values& r, bool wholeResidual) const {
    const RegionMatrix& A = matrix();
    const Values& rest = seams_ ? seams_->relaxFromZero(b, x, r) : b;
    for (const auto& solver : boxes_) solver->sweepFromZero(A.stencil(), rest, x, r);
    if (skeleton_) skeleton_->sweepFromZero(rest, x, r, wholeResidual);
    if (seams_) seams_->finishFromZero(b, x);
  }

  bool symmetric_;
  int steps_;
  bool bothWays_;
  bool everywhere_;
  /// A forward sweep relaxes the seams before the lines. Only a symmetric matrix needs that order.
  bool seamsFirst_;
  std::string name_;
  std::vector<std::unique_ptr<BoxSolver>> boxes_;
  std::unique_ptr<LineSeams> seams_;
  std::optional<SkeletonSweep> skeleton_;
};

}  // namespace

std::unique_ptr<Smoother> makeGaussSeidel(const RegionMatrix& A, const SmootherSettings& settings,
                                          const Scope& scope, Inside inside) {
  return std::make_unique<GaussSeidel>(A, settings, scope, inside);
}

}  // namespace RegionMG::Details
