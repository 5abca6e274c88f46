#include "RegionMG_PolynomialIteration.hpp"

#include <utility>

#include "RegionMG_Entrywise.hpp"

namespace RegionMG::Details {
namespace {

template <class Real, class Weight>
struct StepVectors {
  const Weight* w;
  const Real* residual;  ///< It may be r or b.
  const Real* b;
  Real* d;
  Real* x;
  Real* r;
};

/// d = keep d + gain w residual, and x += d. With `Resets`, also r = b.
template <bool Resets, class Real, class Weight>
void stepKernel(const PolynomialStep& step, bool fromZero, StepVectors<Real, Weight> v,
                std::size_t size) {
  const auto keep = static_cast<Real>(step.keep);
  const auto gain = static_cast<Real>(step.gain);
  if (fromZero) {
    forEachEntry(
        "RMG::firstStep", size, KOKKOS_LAMBDA(std::size_t i) {
          v.x[i] = v.d[i] = static_cast<Real>(gain * v.w[i] * v.residual[i]);
          if (Resets) v.r[i] = v.b[i];
        });
  } else {
    forEachEntry(
        "RMG::step", size, KOKKOS_LAMBDA(std::size_t i) {
          // Shared work space may hold a NaN, which a factor of zero would not remove.
          const Real last = v.d[i];
          v.x[i] += v.d[i] =
              static_cast<Real>((keep == 0 ? 0 : keep * last) + gain * v.w[i] * v.residual[i]);
          if (Resets) v.r[i] = v.b[i];
        });
  }
}

/// The sum of x y / |w| over the entries that have a weight.
template <class Real, class Weight>
double innerKernel(const Real* x, const Real* y, const Weight* w, std::size_t size) {
  return sumOverEntries(
      "RMG::inner", size, KOKKOS_LAMBDA(std::size_t i) {
        const double product = static_cast<double>(x[i]) * y[i];
        return w[i] == 0 ? 0 : product / (w[i] < 0 ? -w[i] : w[i]);
      });
}

}  // namespace

std::vector<PolynomialStep> chebyshevSteps(int degree, double lower, double upper) {
  const double centre = (upper + lower) / 2;
  const double spread = (upper - lower) * (upper - lower) / 16;
  std::vector<PolynomialStep> steps(degree, {0, 1 / centre});
  for (int k = 1; k < degree; ++k) {
    const double gain = 1 / (centre - (k == 1 ? 2 : 1) * spread * steps[k - 1].gain);
    steps[k] = {centre * gain - 1, gain};
  }
  return steps;
}

Spectrum estimateSpectrum(const PolynomialOperator& A, const ConstValues& weights,
                          const Values& start, int steps,
                          const std::function<double(double)>& sumOverRanks) {
  SpectrumProblem<Values> scaled;
  scaled.apply = [&](const Values& x, const Values& y) {
    A.updateCopies(x);
    y.setZero();
    A.residual(y, x, y);
    scaleAndAdd(y, 0, -1, weights, y);
  };
  scaled.inner = [&](const Values& x, const Values& y) {
    double sum = 0;
    withBoth(x, weights, [&](const auto* left, const auto* w) {
      sum = innerKernel(left, y.as<std::decay_t<decltype(*left)>>(), w, x.size());
    });
    return sumOverRanks(sum);
  };
  return estimateSpectrum(scaled, start, steps);
}

PolynomialIteration::PolynomialIteration(std::vector<PolynomialStep> steps, Values weights,
                                         Values work)
    : steps_(std::move(steps)), weights_(std::move(weights)), work_(std::move(work)) {}

void PolynomialIteration::run(const PolynomialOperator& A, const ConstValues& b, const Values& x,
                              const Values& r, Guess guess) const {
  const bool resets = A.subtractsInPlace();
  if (steps_.empty() && guess == Guess::Zero) x.setZero();
  if (resets && (steps_.empty() || guess == Guess::Current)) r.assign(b);
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    const bool fromZero = k == 0 && guess == Guess::Zero;
    if (!fromZero) A.residual(b, x, r);
    const ConstValues* residual = fromZero ? &A.residualOfZero(b, r) : &r;
    withBoth(x, weights_, [&](auto* solution, const auto* w) {
      using Real = std::decay_t<decltype(*solution)>;
      const StepVectors<Real, std::decay_t<decltype(*w)>> vectors{
          w, residual->as<Real>(), b.as<Real>(), work_.as<Real>(), solution, r.as<Real>()};
      resets ? stepKernel<true>(steps_[k], fromZero, vectors, x.size())
             : stepKernel<false>(steps_[k], fromZero, vectors, x.size());
    });
    A.updateCopies(x);
  }
}

}  // namespace RegionMG::Details
