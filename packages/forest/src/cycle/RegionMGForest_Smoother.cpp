#include "RegionMGForest_Smoother.hpp"

#include <cmath>

#include "RegionMG_Text.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

const char* const indefinite =
    "the form is not positive definite on these cells; raise the penalty, or mend the coarse mesh";

/// Over the largest eigenvalue. It is 0.7 for a Laplacian, whose largest eigenvalue is 2.
constexpr double jacobiDamping = 1.4;

/// Noise that depends on the cells, and not on how they are partitioned.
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
    : A_(std::move(A)) {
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
  const Values weights(diagonal, step.elementBytes());

  std::vector<PolynomialStep> steps;
  if (smoothing.jacobi && smoothing.damping) {
    steps.assign(smoothing.steps, {0, *smoothing.damping});
  } else {
    const double largest = smoothing.largest
                               ? *smoothing.largest
                               : largestEigenvalue(nodes, weights, smoothing.lanczosSteps);
    const double upper = smoothing.boost * largest;
    const double lower = std::min(smoothing.smallest.value_or(largest / smoothing.ratio), upper);
    steps = smoothing.jacobi
                ? std::vector<PolynomialStep>(smoothing.steps, {0, jacobiDamping / upper})
                : chebyshevSteps(smoothing.steps, lower, upper);
  }
  iteration_ = {std::move(steps), weights, step.part(0, A_->length())};
  name_ = smoothing.jacobi ? text("Jacobi x", smoothing.steps)
                           : text("Chebyshev of degree ", smoothing.steps);
}

double LocalSmoother::largestEigenvalue(const Nodes& nodes, const Values& weights,
                                        int steps) const {
  std::vector<double> start = noiseOn(nodes, A_->element().components);
  const std::vector<double> onHost = weights.toHost();
  for (std::size_t i = 0; i < start.size(); ++i) start[i] *= std::sqrt(onHost[i]);
  const Spectrum spectrum =
      estimateSpectrum(*this, weights, Values(start, weights.elementBytes()), steps,
                       [&](double own) { return nodes.comm().sum(own); });
  if (spectrum.indefinite) throw InputError(indefinite);
  return spectrum.radius > 0 ? spectrum.radius : 1;
}

void LocalSmoother::smooth(const Values& b, const Values& x, const Values& r, Guess guess,
                           Direction /*direction*/) const {
  iteration_.run(*this, b, x, r, guess);
}

void LocalSmoother::smoothAndResidual(const Values& b, const Values& x, const Values& r,
                                      Guess guess) const {
  smooth(b, x, r, guess, Direction::Forward);
  A_->subtract(x, r);
}

}  // namespace RegionMG::Details::Adaptive
