#include "RegionMG_OperatorSmoother.hpp"

#include <Ifpack2_Factory.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <utility>

namespace RegionMG::Details {
namespace {

using Operator = Tpetra::Operator<double>;
using MultiVector = Tpetra::MultiVector<double>;

class OperatorSmoother final : public Smoother {
 public:
  OperatorSmoother(const RegionMatrix& A, std::string name, Teuchos::RCP<const Operator> inverse,
                   const Scope& scope)
      : Smoother(A),
        name_(std::move(name)),
        inverse_(std::move(inverse)),
        places_(upload(A.assembled().places)),
        residual_(A.assembled().matrix.tpetra()->getRowMap(), 1),
        change_(residual_.getMap(), 1),
        matrixBytes_(A.assembled().matrix.local().start.back() * (sizeof(double) + sizeof(int))) {
    const UnstructuredNodes& nodes = A.assembled().nodes;
    std::vector<double> mask;
    for (int node = 0; node < nodes.size() && !scope.isEverything(); ++node)
      mask.resize(nodes.start[node + 1], scope.has(nodes.region[node]) ? 1 : 0);
    mask_ = Values(mask, sizeof(float));
  }

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction /*direction*/) const override {
    wholeResidual(b, x, r, guess);
    withValues(residual_, [&](const Values& values) {
      gather(values, r, places_);
      keepScope(values);
    });
    change_.putScalar(0);
    inverse_->apply(residual_, change_);
    withValues(change_, [&](const Values& values) {
      keepScope(values);
      scatter(x, places_, values, true);
    });
    matrix().spreadPrimaries(x);
  }

  std::string name() const override { return name_; }

  /// What the operator itself holds beyond the assembled matrix is not known.
  std::size_t bytes() const override {
    return matrixBytes_ + bytesOf(places_) + 2 * places_.size() * sizeof(double) + mask_.bytes();
  }

 private:
  template <class F>
  static void withValues(MultiVector& vector, const F& f) {
    const auto view = vector.getLocalViewDevice(Tpetra::Access::ReadWrite);
    f(Values::wrap(view.data(), view.extent(0)));
  }

  void keepScope(const Values& values) const {
    if (mask_.size() > 0) scaleAndAdd(values, 0, 1, mask_, values);
  }

  std::string name_;
  Teuchos::RCP<const Operator> inverse_;
  Array<int> places_;
  Values mask_;
  mutable MultiVector residual_;
  mutable MultiVector change_;
  std::size_t matrixBytes_;
};

SmootherFactory ifpack2Factory(const std::string& type) {
  return [type](const Teuchos::RCP<const LevelMatrix>& A, const Teuchos::ParameterList& params) {
    const auto smoother = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>(type, A);
    smoother->setParameters(params);
    smoother->initialize();
    smoother->compute();
    return Teuchos::RCP<const Operator>(smoother);
  };
}

}  // namespace

std::unique_ptr<Smoother> makeOperatorSmoother(const RegionMatrix& A, const std::string& name,
                                               const SmootherFactory& factory,
                                               const Teuchos::ParameterList& params,
                                               const Scope& scope) {
  const SparseMatrix& assembled = A.assembled().matrix;
  Teuchos::RCP<const Operator> inverse;
  std::string fault;
  try {
    inverse = factory(assembled.tpetra(), params);
    if (inverse.is_null()) fault = "its factory returned nothing";
  } catch (const std::exception& error) {
    fault = trimmed(error.what());
  }
  A.comm().throwIfAny(fault.empty() ? "" : text("the smoother ", name, " failed: ", fault));
  return std::make_unique<OperatorSmoother>(A, name, inverse, scope);
}

SmootherBuilder fromFactory(const std::string& name, const SmootherFactory& factory) {
  return [=](const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope) {
    return makeOperatorSmoother(A, name, factory, settings.params, scope);
  };
}

SmootherBuilder fromIfpack2(const std::string& type) {
  return fromFactory("Ifpack2 " + type, ifpack2Factory(type));
}

std::unique_ptr<Smoother> makeOtherRelaxation(const RegionMatrix& A,
                                              const SmootherSettings& settings,
                                              const Scope& scope) {
  return fromIfpack2("RELAXATION")(A, settings, scope);
}

bool isIfpack2Name(const std::string& type) {
  return Ifpack2::Factory().isSupported<Tpetra::RowMatrix<double>>(type);
}

}  // namespace RegionMG::Details
