#ifndef REGIONMG_POLYNOMIALITERATION_HPP
#define REGIONMG_POLYNOMIALITERATION_HPP

#include "RegionMG_LevelParts.hpp"
#include "RegionMG_Spectrum.hpp"

/// Smoothing by a polynomial in W A, where the weights W are the inverse of the diagonal. Entries
/// with a weight of zero are not smoothed. Matrices in region format and the forest's matrix-free
/// operators both use it.
namespace RegionMG::Details {

/// What the iteration needs of A. A residual must be complete at the entries that have a weight.
class PolynomialOperator {
 public:
  virtual ~PolynomialOperator() = default;

  /// Whether residual() needs a copy of b in r. The iteration writes that while it updates x, which
  /// saves a pass, and leaves one there at the end.
  virtual bool subtractsInPlace() const = 0;

  /// r = b - A x; r may be b.
  virtual void residual(const ConstValues& b, const Values& x, const Values& r) const = 0;

  /// The residual of x = 0. It is b itself, or is put into r.
  virtual const ConstValues& residualOfZero(const ConstValues& b, const Values& r) const = 0;

  /// Gives the copies of entries that have a weight their new values.
  virtual void updateCopies(const Values& /*x*/) const {}
};

/// d = keep d + gain W (b - A x), and then x += d.
struct PolynomialStep {
  double keep;
  double gain;
};

/// The steps of the polynomial that is least on [lower, upper]. The interval may have no width.
std::vector<PolynomialStep> chebyshevSteps(int degree, double lower, double upper);

/// The spectrum of W A. It overwrites `start`, which is zero where the weights are. Collective.
Spectrum estimateSpectrum(const PolynomialOperator& A, const ConstValues& weights,
                          const Values& start, int steps,
                          const std::function<double(double)>& sumOverRanks);

class PolynomialIteration {
 public:
  PolynomialIteration() = default;

  /// `work` holds d during a run, and may be shared with other levels.
  PolynomialIteration(std::vector<PolynomialStep> steps, Values weights, Values work);

  /// Improves x in A x = b, with one product and one pass over the vectors for each step. From a
  /// zero guess, the first step needs no product. Collective.
  void run(const PolynomialOperator& A, const ConstValues& b, const Values& x, const Values& r,
           Guess guess) const;

  int degree() const { return static_cast<int>(steps_.size()); }

  /// Without the work space.
  std::size_t bytes() const { return weights_.bytes(); }

 private:
  std::vector<PolynomialStep> steps_;
  Values weights_;
  Values work_;
};

}  // namespace RegionMG::Details

#endif
