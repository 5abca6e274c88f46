// The eigenvalue estimator and the Chebyshev iteration, on operators whose spectra are known.
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <random>

#include "RegionMG_PolynomialIteration.hpp"

namespace RegionMG::Details {
namespace {

using Vector = std::vector<double>;

/// The tridiagonal Toeplitz matrix (below, diagonal, above), whose eigenvalues are
/// diagonal + 2 sqrt(below above) cos(k pi / (size + 1)).
Spectrum toeplitz(double below, double diagonal, double above, std::size_t size, int steps) {
  SpectrumProblem<Vector> M;
  M.apply = [&](const Vector& x, Vector& y) {
    for (std::size_t i = 0; i < size; ++i)
      y[i] =
          diagonal * x[i] + (i > 0 ? below * x[i - 1] : 0) + (i + 1 < size ? above * x[i + 1] : 0);
  };
  M.inner = [](const Vector& x, const Vector& y) {
    return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
  };
  std::mt19937 random(1);
  Vector start(size);
  for (double& entry : start) entry = random() * 0x1p-31 - 1;
  return estimateSpectrum(M, start, steps);
}

TEST(Spectrum, TenStepsComeWithinTwoPercentFromBelow) {
  const double exact = 2 + 2 * std::cos(M_PI / 1001);
  const Spectrum spectrum = toeplitz(-1, 2, -1, 1000, 10);
  EXPECT_LE(spectrum.radius, exact);
  EXPECT_GE(spectrum.radius, 0.98 * exact);
  EXPECT_FALSE(spectrum.indefinite);
}

TEST(Spectrum, ASmallOperatorGetsItsExactRadius) {
  for (const std::size_t size : {1, 2, 5})
    EXPECT_NEAR(toeplitz(-1, 2, -1, size, 10).radius, 2 + 2 * std::cos(M_PI / (size + 1.0)), 1e-10);
  EXPECT_EQ(toeplitz(-1, 2, -1, 0, 10).radius, 0);
  EXPECT_EQ(toeplitz(0, 0, 0, 5, 10).radius, 0);
}

TEST(Spectrum, NegativeEigenvaluesAreSeenAndCount) {
  const Spectrum spectrum = toeplitz(-1, -1, -1, 1000, 10);
  EXPECT_TRUE(spectrum.indefinite);
  EXPECT_NEAR(spectrum.radius, 3, 0.06);
}

TEST(Spectrum, ComplexEigenvaluesGiveTheirMagnitude) {
  // This matrix is normal, with eigenvalues up to 1 +- 2i.
  EXPECT_NEAR(toeplitz(-1, 1, 1, 1000, 40).radius, std::sqrt(5), 0.03);
}

/// A diagonal matrix, in either of the two forms that the iteration supports.
class Diagonal final : public PolynomialOperator {
 public:
  Diagonal(const Vector& entries, bool subtracts)
      : entries_(entries, sizeof(double)), subtracts_(subtracts) {}

  bool subtractsInPlace() const override { return subtracts_; }
  void residual(const ConstValues& b, const Values& x, const Values& r) const override {
    if (!subtracts_) r.assign(b);
    scaleAndAdd(r, 1, -1, entries_, x);
  }
  const ConstValues& residualOfZero(const ConstValues& b, const Values& /*r*/) const override {
    return b;
  }

 private:
  Values entries_;
  bool subtracts_;
};

TEST(Chebyshev, TheErrorIsMultipliedByTheScaledChebyshevPolynomial) {
  const Vector lambda = {0.5, 0.7, 1.1, 1.6, 2};
  const Values b(lambda, sizeof(double));  // The solution is 1.
  const Values ones(Vector(lambda.size(), 1), sizeof(double));
  for (const bool subtracts : {false, true})
    for (const int degree : {1, 2, 3, 6})
      for (const Guess guess : {Guess::Zero, Guess::Current}) {
        const PolynomialIteration iteration(chebyshevSteps(degree, 0.5, 2), ones,
                                            Values(lambda.size(), sizeof(double)));
        const Values x(Vector(lambda.size(), 3), sizeof(double));
        iteration.run(Diagonal(lambda, subtracts), b, x, Values(lambda.size(), sizeof(double)),
                      guess);
        const double errorBefore = guess == Guess::Zero ? -1 : 2;
        const Vector result = x.toHost();
        for (std::size_t i = 0; i < lambda.size(); ++i)
          EXPECT_NEAR((result[i] - 1) / errorBefore,
                      std::cos(degree * std::acos((1.25 - lambda[i]) / 0.75)) /
                          std::cosh(degree * std::acosh(1.25 / 0.75)),
                      1e-12);
      }
}

}  // namespace
}  // namespace RegionMG::Details
