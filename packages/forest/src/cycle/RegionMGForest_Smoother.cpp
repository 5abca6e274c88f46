#include "RegionMGForest_Smoother.hpp"

#include <cmath>

#include "RegionMG_KrylovSteps.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

const char* const indefinite =
    "the form is not positive definite on these cells; raise the penalty, or mend the coarse mesh";

/// The first step from x = 0. Like the next kernel, it leaves b in r for the next product.
template <class T>
void startKernel(T gain, const T* w, const T* b, T* step, T* x, T* r, std::size_t size) {
  forEachIndex(
      "RMG::firstStep", size, KOKKOS_LAMBDA(std::size_t i) {
        x[i] = step[i] = gain * w[i] * b[i];
        r[i] = b[i];
      });
}

template <class T>
void stepKernel(T keep, T gain, const T* w, const T* b, T* step, T* x, T* r, std::size_t size) {
  forEachIndex(
      "RMG::step", size, KOKKOS_LAMBDA(std::size_t i) {
        const T last = step[i];
        x[i] += step[i] = (keep == 0 ? 0 : keep * last) + gain * w[i] * r[i];
        r[i] = b[i];
      });
}

/// Of a symmetric tridiagonal matrix, by bisection on the signs of its pivots.
double largestOf(const std::vector<double>& diagonal, const std::vector<double>& besideSquared) {
  double low = 0;
  double high = 0;
  for (const double entry : diagonal) high += entry;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    double pivot = 1;
    for (std::size_t i = 0; i < diagonal.size() && pivot > 0; ++i)
      pivot = middle - diagonal[i] - besideSquared[i] / pivot;
    (pivot > 0 ? high : low) = middle;
  }
  return high;
}

/// Noise that depends on the cells, and not on how they are dealt out.
std::vector<double> noiseOn(const Nodes& nodes, int components) {
  std::vector<double> noise(nodes.kinds.size() * components);
  const int* node = nodes.ofCells.data();
  for (const Cell& cell : nodes.cells) {
    std::uint64_t state = hashOf(cell.corner);
    for (const int* end = node + nodes.ofCells.size() / nodes.cells.size(); node < end; ++node) {
      for (int c = 0; c < components; ++c) {
        state = state * 6364136223846793005ULL + 1442695040888963407ULL;
        noise[*node * components + c] += static_cast<int>(state >> 40U) * 0x1p-23 - 1;
      }
    }
  }
  sumOverRanks(nodes, noise, components);
  return noise;
}

}  // namespace

LocalSmoother::LocalSmoother(std::shared_ptr<const MatrixFree> A, const Nodes& nodes,
                             std::vector<double> diagonal, const Smoothing& smoothing,
                             const Values& step)
    : A_(std::move(A)), step_(step.part(0, A_->length())) {
  const int components = A_->element().components;
  bool definite = true;
  for (int node = 0; node < nodes.size(); ++node) {
    const bool free = node < nodes.owned && nodes.kinds[node] == NodeKind::Free;
    for (int c = 0; c < components; ++c) {
      double& entry = diagonal[node * components + c];
      definite = definite && (!free || entry > 0);
      entry = free ? 1 / entry : 0;
    }
  }
  nodes.comm().throwIfAny(definite ? "" : indefinite);
  weights_ = Values(diagonal, step.elementBytes());

  if (smoothing.jacobi && smoothing.damping) {
    factors_.assign(smoothing.steps, {0, *smoothing.damping});
  } else {
    const double estimate =
        smoothing.largest ? *smoothing.largest : largestEigenvalue(nodes, smoothing.lanczosSteps);
    const double high = smoothing.boost * estimate;
    const double low = std::min(smoothing.smallest.value_or(estimate / smoothing.ratio), high);
    const double centre = (high + low) / 2;
    const double spread = (high - low) * (high - low) / 16;
    factors_.assign(smoothing.steps, {0, smoothing.jacobi ? 1.4 / high : 1 / centre});
    for (int k = 1; k < smoothing.steps && !smoothing.jacobi; ++k) {
      const double gain = 1 / (centre - (k == 1 ? 2 : 1) * spread * factors_[k - 1].second);
      factors_[k] = {centre * gain - 1, gain};
    }
  }
  name_ = smoothing.jacobi ? text("Jacobi x", smoothing.steps)
                           : text("Chebyshev of degree ", smoothing.steps);
}

// The coefficients of conjugate gradients give Lanczos's matrix.
double LocalSmoother::largestEigenvalue(const Nodes& nodes, int steps) const {
  const Communicator& comm = nodes.comm();
  std::vector<double> start = noiseOn(nodes, A_->element().components);
  const std::vector<double> weights = weights_.toHost();
  for (std::size_t i = 0; i < start.size(); ++i)
    start[i] = weights[i] > 0 ? start[i] / std::sqrt(weights[i]) : 0;
  const Values r(start, step_.elementBytes());
  const Values p(r.size(), r.elementBytes());
  const Values& work = step_;

  std::vector<double> diagonal;
  std::vector<double> besideSquared;
  double first = 0;
  double last = 0;
  double alpha = 1;
  for (int k = 0; k < steps; ++k) {
    scaleAndAdd(work, 0, 1, weights_, r);
    const double size = comm.sum(dot(work, r));
    if (k == 0) first = size;
    if (size <= 1e-8 * first) break;
    const double beta = k == 0 ? 0 : size / last;
    last = size;
    scaleAndAdd(p, beta, 1, weights_, r);
    work.setZero();
    A_->subtract(p, work);
    const double energy = -comm.sum(dot(p.part(0, A_->owned()), work));
    if (!(energy > 0)) throw InputError(indefinite);
    diagonal.push_back(energy / size + beta / alpha);
    besideSquared.push_back(beta / (alpha * alpha));
    alpha = size / energy;
    add(r, work, alpha);
  }
  return diagonal.empty() ? 1 : largestOf(diagonal, besideSquared);
}

void LocalSmoother::smooth(const Values& b, const Values& x, const Values& r, Guess guess,
                           Direction /*direction*/) const {
  if (guess == Guess::Current) r.assign(b);
  withType(x.elementBytes(), [&](auto real) {
    using T = decltype(real);
    for (std::size_t k = 0; k < factors_.size(); ++k) {
      const auto keep = static_cast<T>(factors_[k].first);
      const auto gain = static_cast<T>(factors_[k].second);
      if (k == 0 && guess == Guess::Zero) {
        startKernel(gain, weights_.as<T>(), b.as<T>(), step_.as<T>(), x.as<T>(), r.as<T>(),
                    x.size());
        continue;
      }
      A_->subtract(x, r);
      stepKernel(keep, gain, weights_.as<T>(), b.as<T>(), step_.as<T>(), x.as<T>(), r.as<T>(),
                 x.size());
    }
  });
}

void LocalSmoother::smoothAndResidual(const Values& b, const Values& x, const Values& r,
                                      Guess guess) const {
  smooth(b, x, r, guess, Direction::Forward);
  A_->subtract(x, r);
}

}  // namespace RegionMG::Details::Adaptive
