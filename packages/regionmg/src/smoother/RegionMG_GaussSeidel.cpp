#include "RegionMG_GaussSeidel.hpp"

#include "RegionMG_SkeletonSweep.hpp"

namespace RegionMG::Details {
namespace {

std::vector<char> boxesIn(const Grid& grid, const Scope& scope) {
  std::vector<char> active;
  for (const Box& box : grid.boxes()) active.push_back(scope.has(box.region) ? 1 : 0);
  return active;
}

bool isStar(const RegionMatrix& A) {
  const Shape shape = A.stencil().format().shape;
  return shape == points5 || shape == points7;
}

/// A little over-relaxation smooths 5 and 7-point stencils better, and is safe if they are
/// symmetric.
double boxDamping(const RegionMatrix& A, const SmootherSettings& settings, Tuning tuning) {
  constexpr double raised = 1.15;
  const bool raise = tuning == Tuning::Automatic && A.stencil().format().symmetric && isStar(A);
  return settings.damping.value_or(raise ? raised : 1);
}

class GaussSeidel final : public Smoother {
 public:
  GaussSeidel(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope,
              Tuning tuning)
      : Smoother(A),
        symmetric_(settings.relaxation == Relaxation::SymmetricGaussSeidel),
        steps_(settings.sweeps * (symmetric_ ? 2 : 1)),
        bothWays_(tuning == Tuning::Automatic && !symmetric_ &&
                  (A.equations() > 1 || (isStar(A) && A.sparse() == nullptr))),
        everywhere_(scope.isEverything()),
        boxes_(A.stencil(), boxDamping(A, settings, tuning), boxesIn(A.grid(), scope),
               A.skeleton().sites()),
        skeleton_(A, settings, scope) {}

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction direction) const override {
    int step = 0;
    if (guess == Guess::Zero) {
      if (steps_ > 0 && everywhere_ && directionOf(0, direction) == Direction::Forward) {
        sweepFromZero(b, x, r);
        ++step;
      } else {
        x.setZero();
      }
    }
    for (; step < steps_; ++step) {
      const Direction now = directionOf(step, direction);
      if (now == Direction::Forward) boxes_.sweep(matrix().stencil(), b, x, now);
      sweepSkeleton(b, x, r, now);
      if (now == Direction::Backward) boxes_.sweep(matrix().stencil(), b, x, now);
    }
  }

  /// One sweep from zero leaves all of the residual but the skeleton's columns.
  void smoothAndResidual(const Values& b, const Values& x, const Values& r,
                         Guess guess) const override {
    if (guess != Guess::Zero || steps_ != 1 || !everywhere_)
      return Smoother::smoothAndResidual(b, x, r, guess);
    const RegionMatrix& A = matrix();
    sweepFromZero(b, x, r);
    A.skeletonSites().subtractColumns(A.stencil(), x, r);
    if (A.sparse() != nullptr) A.sparse()->addProduct(-1, x, r);
  }

  std::string name() const override {
    const bool both = symmetric_ || (bothWays_ && matrix().boxRows() == 0);
    return text(both ? "symmetric " : "", "Gauss-Seidel x", symmetric_ ? steps_ / 2 : steps_);
  }

  std::size_t bytes() const override { return boxes_.bytes() + skeleton_.bytes(); }

 private:
  Direction directionOf(int step, Direction asked) const {
    if (!symmetric_) return asked;
    return step % 2 == 0 ? Direction::Forward : Direction::Backward;
  }

  void sweepFromZero(const Values& b, const Values& x, const Values& r) const {
    const RegionMatrix& A = matrix();
    boxes_.sweepFromZero(A.stencil(), b, x, r);
    A.unstructuredPart(x).setZero();
    A.unstructuredPart(r).assign(A.unstructuredPart(b));
    relaxSkeleton(x, r, Direction::Forward);
  }

  void sweepSkeleton(const Values& b, const Values& x, const Values& r, Direction direction) const {
    const RegionMatrix& A = matrix();
    A.skeletonSites().residual(A.stencil(), b, x, r);
    A.unstructuredPart(r).assign(A.unstructuredPart(b));
    if (A.sparse() != nullptr) A.sparse()->addGhostProduct(-1, x, r);
    relaxSkeleton(x, r, direction);
  }

  void relaxSkeleton(const Values& x, const Values& r, Direction direction) const {
    matrix().sumIntoPrimaries(r);
    skeleton_.sweep(matrix(), r, x, direction, bothWays_);
    matrix().spreadPrimaries(x);
  }

  bool symmetric_;
  int steps_;
  bool bothWays_;
  bool everywhere_;
  StencilSweep boxes_;
  SkeletonSweep skeleton_;
};

}  // namespace

std::unique_ptr<Smoother> makeGaussSeidel(const RegionMatrix& A, const SmootherSettings& settings,
                                          const Scope& scope, Tuning tuning) {
  return std::make_unique<GaussSeidel>(A, settings, scope, tuning);
}

}  // namespace RegionMG::Details
