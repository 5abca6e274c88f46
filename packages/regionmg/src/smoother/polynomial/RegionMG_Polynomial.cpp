#include "RegionMG_Polynomial.hpp"

#include <cmath>

#include "RegionMG_PolynomialIteration.hpp"
#include "RegionMG_SmootherPolicy.hpp"

namespace RegionMG::Details {
namespace {

/// Each whole row's diagonal entry and the sum of its other magnitudes, at the primary copies in
/// scope of a region vector on the host; zero elsewhere.
struct RowSizes {
  std::vector<double> diagonal;
  std::vector<double> others;

  RowSizes(const RegionMatrix& A, const Scope& scope) {
    const Skeleton& skeleton = A.skeleton();
    const Values diagonals(A.vectorLength(), sizeof(double));
    const Values magnitudes(A.vectorLength(), sizeof(double));
    A.stencil().diagonals(diagonals, magnitudes);
    A.sumIntoPrimaries(diagonals);
    A.sumIntoPrimaries(magnitudes);
    diagonal = diagonals.toHost();
    others = magnitudes.toHost();
    for (int row = 0; A.U() && row < skeleton.unknowns().count; ++row) {
      const int place = skeleton.places()[row];
      A.U().forEachEntry(row, [&](int column, double value) {
        (column == row ? diagonal : others)[place] += column == row ? value : std::abs(value);
      });
    }
    for (const Box& box : A.grid().boxes())
      if (!scope.has(box.region)) scale(A, box, 0);
    const UnstructuredNodes& nodes = skeleton.nodes();
    for (int node = skeleton.boxNodes(); node < nodes.size(); ++node)
      for (int row = nodes.start[node]; row < nodes.start[node + 1]; ++row)
        if (!scope.has(nodes.region[node])) diagonal[skeleton.places()[row]] = 0;
  }

  void scale(const RegionMatrix& A, const Box& box, double factor) {
    for (int c = 0; c < A.equations(); ++c)
      for (int i = 0; i < box.pencils() * box.pitch; ++i)
        diagonal[c * A.grid().positions() + box.start + i] *= factor;
  }

  Values inverse(bool l1, std::size_t elementBytes) const {
    std::vector<double> values(diagonal.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      if (diagonal[i] != 0)
        values[i] = 1 / (diagonal[i] + (l1 ? std::copysign(others[i], diagonal[i]) : 0));
    return {values, elementBytes};
  }

  /// Gershgorin's bound on the eigenvalues of D^-1 A, for this rank's rows.
  double bound() const {
    double most = 1;
    for (std::size_t i = 0; i < diagonal.size(); ++i)
      if (diagonal[i] != 0) most = std::max(most, 1 + others[i] / std::abs(diagonal[i]));
    return most;
  }
};

class Jacobi final : public Smoother {
 public:
  Jacobi(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope)
      : Smoother(A),
        sweeps_(settings.sweeps),
        damping_(settings.damping.value_or(settings.l1 ? 1 : usualJacobiDamping)),
        l1_(settings.l1),
        byRegion_(!l1_ && !settings.damping &&
                  A.comm().any(std::any_of(settings.plan->jacobiWeights.begin(),
                                           settings.plan->jacobiWeights.end(),
                                           [](double weight) { return weight > 0; }))) {
    RowSizes rows(A, scope);
    for (int b = 0; b < A.grid().boxCount() && byRegion_; ++b)
      if (const double weight = settings.plan->jacobiWeights[b]; weight > 0)
        rows.scale(A, A.grid().boxes()[b], damping_ / weight);
    inverse_ = rows.inverse(l1_, realBytes(A.precision()));
  }

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction /*direction*/) const override {
    if (sweeps_ == 0 && guess == Guess::Zero) x.setZero();
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      wholeResidual(b, x, r, sweep == 0 ? guess : Guess::Current);
      scaleAndAdd(x, 1, damping_, inverse_, r);
      matrix().spreadPrimaries(x);
    }
  }

  std::string name() const override {
    return text(l1_ ? "l1-Jacobi" : "Jacobi", " x", sweeps_,
                byRegion_ ? ", weights by region" : text(", damping ", damping_));
  }
  std::size_t bytes() const override { return inverse_.bytes(); }

 private:
  int sweeps_;
  double damping_;
  bool l1_;
  bool byRegion_;  ///< The weights are SSAMG's.
  Values inverse_;
};

/// The usual boost factors and ratios, ours and Ifpack2's, allow for ten power iterations, which
/// reach this share of a 3D Laplacian's largest eigenvalue. Lanczos's estimate is scaled to match.
/// Unlike power iterations, it does not fall much shorter where that eigenvalue is isolated.
constexpr double reachOfPowerIteration = 0.93;

class RegionOperator final : public PolynomialOperator {
 public:
  explicit RegionOperator(const RegionMatrix& A) : A_(A) {}

  bool subtractsInPlace() const override { return false; }
  void residual(const ConstValues& b, const Values& x, const Values& r) const override {
    A_.residual(b, x, r);
    A_.sumIntoPrimaries(r);
  }
  const ConstValues& residualOfZero(const ConstValues& b, const Values& r) const override {
    r.assign(b);
    A_.sumIntoPrimaries(r);
    return r;
  }
  void updateCopies(const Values& x) const override { A_.spreadPrimaries(x); }

 private:
  const RegionMatrix& A_;
};

class Chebyshev final : public Smoother {
 public:
  Chebyshev(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope)
      : Smoother(A), operator_(A), work_(A.makeVector()) {
    const RowSizes rows(A, scope);
    const Values weights = rows.inverse(false, realBytes(A.precision()));
    double largest = settings.maxEigenvalue.value_or(0);
    double upper = settings.boost * largest;
    if (!settings.maxEigenvalue) {
      fillRandom(work_, weights, A.comm().rank());
      const Spectrum spectrum =
          estimateSpectrum(operator_, weights, work_, settings.eigenvalueIterations,
                           [&](double own) { return A.comm().sum(own); });
      // The eigenvalues of D^-1 A have a mean of 1.
      largest = std::max((spectrum.byLanczos ? reachOfPowerIteration : 1) * spectrum.radius, 1.0);
      upper = std::min(settings.boost * largest, A.comm().max(rows.bound()));
    }
    const double lower = settings.minEigenvalue.value_or(largest / settings.eigenvalueRatio);
    iteration_ = {chebyshevSteps(settings.degree, std::min(lower, upper), upper), weights, work_};
  }

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction /*direction*/) const override {
    iteration_.run(operator_, b, x, r, guess);
  }

  std::string name() const override { return text("Chebyshev, degree ", iteration_.degree()); }
  std::size_t bytes() const override { return iteration_.bytes() + work_.bytes(); }

 private:
  RegionOperator operator_;
  Values work_;
  PolynomialIteration iteration_;
};

}  // namespace

std::unique_ptr<Smoother> makeJacobi(const RegionMatrix& A, const SmootherSettings& settings,
                                     const Scope& scope) {
  return std::make_unique<Jacobi>(A, settings, scope);
}

std::unique_ptr<Smoother> makeChebyshev(const RegionMatrix& A, const SmootherSettings& settings,
                                        const Scope& scope) {
  return std::make_unique<Chebyshev>(A, settings, scope);
}

}  // namespace RegionMG::Details
