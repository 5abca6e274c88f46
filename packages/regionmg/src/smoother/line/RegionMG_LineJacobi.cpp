#include "RegionMG_LineJacobi.hpp"

#include "RegionMG_LineSeams.hpp"
#include "RegionMG_LineSweep.hpp"
#include "RegionMG_SmootherPolicy.hpp"

namespace RegionMG::Details {
namespace {

Values invertUnstructured(const RegionMatrix& A, const Scope& scope) {
  const UnstructuredNodes& nodes = A.skeleton().nodes();
  const double* diagonal = A.U() ? A.U().diagonal().data() : nullptr;
  std::vector<double> inverse;
  for (int node = A.skeleton().boxNodes(); node < nodes.size(); ++node)
    for (int row = nodes.start[node]; row < nodes.start[node + 1]; ++row)
      inverse.push_back(scope.has(nodes.region[node]) && diagonal[row] != 0 ? 1 / diagonal[row]
                                                                            : 0);
  return {inverse, realBytes(A.precision())};
}

class LineJacobi final : public Smoother {
 public:
  LineJacobi(const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope,
             const std::vector<int>& axes)
      : Smoother(A),
        sweeps_(settings.sweeps),
        damping_(settings.damping.value_or(usualJacobiDamping)),
        along_(describeAxes(A, axes)),
        lines_(A.stencil(), 1, axes, A.skeleton().sites()),
        seams_(LineSeams::make(A, lines_.factors(), true)),
        inverse_(invertUnstructured(A, scope)),
        step_(A.makeVector()) {}

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction /*direction*/) const override {
    const RegionMatrix& A = matrix();
    const Values step = step_.retyped(x.elementBytes());
    if (guess == Guess::Zero) x.setZero();
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      sweep == 0 && guess == Guess::Zero ? r.assign(b) : A.residual(b, x, r);
      step.setZero();
      lines_.solveLines(A.stencil(), r, step);
      if (seams_) seams_->completeLines(r, step);
      scaleAndAdd(A.unstructuredPart(step), 0, 1, inverse_, A.unstructuredPart(r));
      add(x, step, damping_);
    }
  }

  std::string name() const override {
    return text(along_, along_.empty() ? "" : "-line ", "Jacobi x", sweeps_, ", damping ",
                damping_);
  }

  std::size_t bytes() const override {
    return lines_.bytes() + (seams_ ? seams_->bytes() : 0) + inverse_.bytes() + step_.bytes();
  }

 private:
  int sweeps_;
  double damping_;
  std::string along_;
  LineSweep lines_;
  std::unique_ptr<LineSeams> seams_;
  Values inverse_;  ///< Of the unstructured diagonal.
  Values step_;
};

}  // namespace

std::unique_ptr<Smoother> makeLineJacobi(const RegionMatrix& A, const SmootherSettings& settings,
                                         const Scope& scope) {
  return std::make_unique<LineJacobi>(A, settings, scope, lineAxes(A, settings, scope));
}

}  // namespace RegionMG::Details
