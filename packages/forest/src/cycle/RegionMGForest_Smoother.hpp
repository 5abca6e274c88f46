#ifndef REGIONMGFOREST_SMOOTHER_HPP
#define REGIONMGFOREST_SMOOTHER_HPP

#include <optional>

#include "RegionMGForest_MatrixFree.hpp"
#include "RegionMG_PolynomialIteration.hpp"

namespace RegionMG::Details::Adaptive {

struct Smoothing {
  bool jacobi = false;  ///< Else Chebyshev.
  int steps = 0;
  std::optional<double> damping;
  std::optional<double> largest;  ///< Eigenvalues of A over its diagonal.
  std::optional<double> smallest;
  double ratio = 0;
  double boost = 0;
  int lanczosSteps = 0;
};

/// A polynomial in A over its diagonal, on a level's free nodes. The others keep their values, and
/// act on the free ones through the residual.
class LocalSmoother final : public LevelSmoother, private PolynomialOperator {
 public:
  /// `step` is work space, which levels may share. Collective; throws InputError.
  LocalSmoother(std::shared_ptr<const MatrixFree> A, const Nodes& nodes,
                std::vector<double> diagonal, const Smoothing& smoothing, const Values& step);

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction direction) const override;
  void smoothAndResidual(const Values& b, const Values& x, const Values& r,
                         Guess guess) const override;
  std::string name() const override { return name_; }
  std::size_t bytes() const override { return iteration_.bytes(); }

 private:
  bool subtractsInPlace() const override { return true; }
  void residual(const ConstValues& /*b*/, const Values& x, const Values& r) const override {
    A_->subtract(x, r);
  }
  const ConstValues& residualOfZero(const ConstValues& b, const Values& /*r*/) const override {
    return b;
  }

  double largestEigenvalue(const Nodes& nodes, const Values& weights, int steps) const;

  std::shared_ptr<const MatrixFree> A_;
  PolynomialIteration iteration_;
  std::string name_;
};

}  // namespace RegionMG::Details::Adaptive

#endif
