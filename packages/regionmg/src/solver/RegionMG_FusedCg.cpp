#include "RegionMG_FusedCg.hpp"

#include <cmath>
#include <utility>

#include "RegionMG_KrylovSteps.hpp"

namespace RegionMG::Details {
namespace {

using Outcome = CgResult::Outcome;

/// A residual of floats is replaced when it has fallen by this much.
constexpr double trustedFall = 2e-5;

/// Or earlier: a smooth p cancels in A p, so rounding grows with sqrt(p^T D p / p^T A p).
constexpr double smoothFall = 1e-6;

/// Beyond this p^T D p / p^T A p, the rounding of the cycle's residuals is as large as they are.
constexpr double mostDiagonalEnergy = 1e7;

/// If a replacement lifts beta this far, or this many times over the last, the old direction is no
/// longer conjugate. It would hold CG back for good, and is dropped.
constexpr double mostBeta = 0.7;
constexpr double mostRise = 4;

/// So many true residuals in a row that fail to halve are the limit of 64 bits.
constexpr int mostStalls = 3;

/// It solves scale A y = b, and keeps the residual divided by a unit that brings it near 1.
class Iteration {
 public:
  Iteration(const CgParts& parts, CgVectors& vectors, const ConstValues& b)
      : parts_(parts),
        vectors_(vectors),
        A_(parts.hierarchy.matrix(0)),
        b_(b),
        y_(vectors.solution) {}

  CgResult run(const Values& x, const CgControl& control) {
    start(x);
    const auto outcome = [&] {
      for (int stalls = 0;;) {
        if (control.observe) control.observe(result_.iterations, norm_);
        if (!std::isfinite(norm_)) return Outcome::Breakdown;
        if (norm_ == 0 || control.isSmallEnough(result_.iterations, norm_))
          return Outcome::Converged;
        if (result_.iterations >= control.maxIterations || stalls == mostStalls)
          return Outcome::OutOfIterations;
        while (!step()) {
          const bool wasSingle = isSingle();
          restartInDouble();
          if (!wasSingle) return Outcome::Breakdown;
        }
        if (result_.iterations < control.maxIterations && norm_ > 0 &&
            !control.isSmallEnough(result_.iterations, norm_) &&
            !(isSingle() &&
              norm_ < std::max(trustedFall, smoothFall * std::sqrt(smoothness_)) * peak_))
          continue;
        const double estimate = norm_;
        const double before = checked_;
        replaceResidual();
        if (!(norm_ > 2 * estimate) || control.isSmallEnough(result_.iterations, norm_)) continue;
        stalls = norm_ > before / 2 ? stalls + 1 : 0;
        restartInDouble();
      }
    };
    result_.outcome = outcome();
    result_.residualNorm = norm_;
    parts_.psi.store(parts_.scale, y_, 0, x);
    if (result_.outcome == Outcome::Breakdown) parts_.hierarchy.clearVectors();
    return result_;
  }

 private:
  bool isSingle() const { return r_.elementBytes() == sizeof(float); }

  void start(const ConstValues& x) {
    const Values& t = vectors_.residual;
    y_.setZero();
    t.setZero();
    parts_.psi.load(1, b_, t);
    if (A_.comm().any(largest(x) > 0)) {
      parts_.psi.load(1 / parts_.scale, x, y_);
      parts_.system.spreadPrimaries(y_);
      parts_.system.subtractProduct(y_, t);
    }
    const double size = A_.comm().max(largest(t));
    if (std::isnormal(size)) unit_ = std::ldexp(1.0, std::ilogb(size));
    useVectors(parts_.system.takesFloats());
    adoptResidual();
  }

  void useVectors(bool floats) {
    levels_ = &parts_.hierarchy.levelsFor(floats ? sizeof(float) : realBytes(A_.precision()));
    if (!floats && vectors_.image.size() != y_.size())
      vectors_.image = Values::unset(y_.size(), sizeof(double));
    r_ = floats ? levels_->front().b : vectors_.residual;
    q_ = floats ? levels_->front().x : vectors_.image;
    p_ = vectors_.direction.retyped(r_.elementBytes());
    p_.setZero();
    if (!floats) q_.setZero();
    product_ = 0;
  }

  /// Returns false, with y unchanged but for the last step, if it cannot make another.
  bool step() {
    const Level& finest = levels_->front();
    if (!isSingle()) {
      finest.b.assign(r_);
      parts_.rowFactors.multiply(finest.b);
    }
    runCycle(*levels_, parts_.cycle);
    // The copies of a node differ by the rounding of the cycle, which A would magnify.
    A_.spreadPrimaries(finest.x);
    const double product = A_.comm().sum(dot(r_, finest.x));
    double beta = product_ == 0 ? 0 : product / product_;
    if (std::exchange(replaced_, false) && beta > std::min(mostBeta, mostRise * beta_)) beta = 0;
    advanceAndTurn(y_, pending_, p_, finest.x, beta);
    beta_ = beta > 0 ? beta : 1;
    pending_ = 0;
    product_ = product;

    const Energy local = parts_.system.multiply(p_, q_);
    const auto [whole, diagonal] = A_.comm().sums<2>({local.whole, local.diagonal});
    const double alpha = product / whole;
    if (!std::isnormal(alpha) || whole * sign_ < 0) return false;
    if (isSingle() && (alpha < 0 || std::abs(diagonal) > mostDiagonalEnergy * std::abs(whole)))
      return false;
    sign_ = std::copysign(1.0, whole);

    pending_ = alpha * unit_;
    norm_ = unit_ * std::sqrt(A_.comm().sum(reduceResidual(r_, alpha, q_)));
    peak_ = std::max(peak_, norm_);
    smoothness_ = std::max(smoothness_, std::abs(diagonal / whole));
    ++result_.iterations;
    result_.singleIterations += isSingle() ? 1 : 0;
    return true;
  }

  /// r = (b - scale A y) / unit
  void replaceResidual() {
    if (pending_ != 0) advance(y_, pending_, p_);
    pending_ = 0;
    parts_.psi.load(1, b_, vectors_.residual);
    parts_.system.subtractProduct(y_, vectors_.residual);
    adoptResidual();
  }

  void adoptResidual() {
    norm_ = unit_ * std::sqrt(A_.comm().sum(setResidual(r_, 1 / unit_, vectors_.residual)));
    peak_ = checked_ = norm_;
    smoothness_ = 0;
    replaced_ = true;
  }

  void restartInDouble() {
    useVectors(false);
    replaceResidual();
  }

  const CgParts& parts_;
  CgVectors& vectors_;
  const RegionMatrix& A_;
  const ConstValues& b_;
  const Values& y_;
  const std::vector<Level>* levels_ = nullptr;
  Values r_;
  Values p_;
  Values q_;
  CgResult result_{};
  bool replaced_ = false;  ///< Whether r is a true residual.
  double unit_ = 1;
  double sign_ = 0;        ///< Of p^T A p so far.
  double product_ = 0;     ///< r^T z; zero after a restart.
  double beta_ = 1;        ///< The last one, or 1 after a restart.
  double pending_ = 0;     ///< The multiple of p that y still lacks.
  double smoothness_ = 0;  ///< The largest p^T D p / p^T A p since the last true residual.
  double norm_ = 0;
  double checked_ = 0;  ///< The norm of the last true residual,
  double peak_ = 0;     ///< and the largest since.
};

}  // namespace

CgVectors::CgVectors(std::size_t length)
    : solution(Values::unset(length, sizeof(double))),
      residual(Values::unset(length, sizeof(double))),
      direction(Values::unset(length, sizeof(double))) {}

std::size_t CgVectors::bytes() const {
  return solution.bytes() + residual.bytes() + direction.bytes() + image.bytes();
}

CgResult solveByCg(const CgParts& parts, CgVectors& vectors, const ConstValues& b, const Values& x,
                   const CgControl& control) {
  return Iteration(parts, vectors, b).run(x, control);
}

}  // namespace RegionMG::Details
