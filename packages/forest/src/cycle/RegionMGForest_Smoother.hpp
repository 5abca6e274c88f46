#ifndef REGIONMGFOREST_SMOOTHER_HPP
#define REGIONMGFOREST_SMOOTHER_HPP

#include <optional>

#include "RegionMGForest_MatrixFree.hpp"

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
class LocalSmoother final : public LevelSmoother {
 public:
  /// `step` is work space, which levels may share. Collective; throws InputError.
  LocalSmoother(std::shared_ptr<const MatrixFree> A, const Nodes& nodes,
                std::vector<double> diagonal, const Smoothing& smoothing, const Values& step);

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction direction) const override;
  void smoothAndResidual(const Values& b, const Values& x, const Values& r,
                         Guess guess) const override;
  std::string name() const override { return name_; }
  std::size_t bytes() const override { return weights_.bytes(); }

 private:
  double largestEigenvalue(const Nodes& nodes, int steps) const;

  std::shared_ptr<const MatrixFree> A_;
  Values weights_;  ///< One over the diagonal at the free nodes that this rank owns, else zero.
  Values step_;
  /// step = first step + second weights r, for each product.
  std::vector<std::pair<double, double>> factors_;
  std::string name_;
};

}  // namespace RegionMG::Details::Adaptive

#endif
