// The "Linear Solver Type": Belos on Tpetra's own types, so that it can take the fast path.

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <functional>

#include "RegionMG.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_ThyraFactories.hpp"

namespace RegionMG::Details {
namespace {

using Teuchos::ParameterList;
using Teuchos::RCP;
using Vectors = Thyra::MultiVectorBase<double>;
using Status = Thyra::SolveStatus<double>;
using Criteria = Thyra::SolveCriteria<double>;
using Solve = std::function<Status(const Vectors& B, Vectors& X, ParameterList params)>;

constexpr const char* typeName = "Solver Type";
constexpr const char* usualType = "RegionMG CG";

/// `fresh` says that the preconditioner, which may be null, has just been built from A. Collective.
template <class LO, class GO, class NO>
Solve bindSolve(const Thyra::TpetraLinearOp<double, LO, GO, NO>& A,
                const ThyraPreconditioner* preconditioner, bool fresh) {
  using MV = Tpetra::MultiVector<double, LO, GO, NO>;
  using OP = Tpetra::Operator<double, LO, GO, NO>;
  using Extraction = Thyra::TpetraOperatorVectorExtraction<double, LO, GO, NO>;
  RCP<const OP> system = A.getConstTpetraOperator();
  RCP<const OP> M;
  if (preconditioner != nullptr) {
    const auto* wrapper = dynamic_cast<const Thyra::TpetraLinearOp<double, LO, GO, NO>*>(
        preconditioner->getUnspecifiedPrecOp().get());
    if (wrapper == nullptr)
      throw InputError(
          "the \"Linear Solver Type\" RegionMG needs a preconditioner that wraps a "
          "Tpetra::Operator; choose RegionMG as the \"Preconditioner Type\", or Belos as the "
          "solver");
    M = wrapper->getConstTpetraOperator();
  }
  if (const auto* ours = dynamic_cast<const TpetraOperator<double, LO, GO, NO>*>(M.get());
      ours != nullptr && fresh)
    system = ours->systemOperator();

  return [system, M](const Vectors& B, Vectors& X, ParameterList params) {
    const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(
        system, Extraction::getTpetraMultiVector(Teuchos::rcpFromRef(X)),
        Extraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(B))));
    if (!M.is_null()) problem->setRightPrec(M);
    problem->setProblem();

    registerBelosSolvers();
    Belos::SolverFactory<double, MV, OP> factory;
    const std::string type = params.get(typeName, usualType);
    params.remove(typeName);
    if (!factory.isSupported(type))
      throw InputError(text('"', typeName, "\" is \"", type, "\", but must be one of ",
                            joined(factory.supportedSolverNames(), ", ")));
    // Some solvers refuse a scaling that they do not have.
    const auto valid = factory.create(type, Teuchos::parameterList())->getValidParameters();
    for (const char* name : {"Implicit Residual Scaling", "Explicit Residual Scaling"})
      if (!valid->isParameter(name)) params.remove(name, false);
    const auto solver = factory.create(type, Teuchos::parameterList(params));
    solver->setProblem(problem);

    Status status;
    try {
      status.solveStatus = solver->solve() == Belos::Converged ? Thyra::SOLVE_STATUS_CONVERGED
                                                               : Thyra::SOLVE_STATUS_UNCONVERGED;
    } catch (const Belos::BelosError& error) {
      throw Thyra::CatastrophicSolveFailure(error.what());
    }
    try {
      status.achievedTol = solver->achievedTol();
    } catch (const std::runtime_error&) {
      status.achievedTol = Status::unknownTolerance();
    }
    const int iterations = solver->getNumIters();
    status.message = text(type, " took ", iterations, " iterations");
    // NOX and others look for these names, which Stratimikos's Belos solver sets.
    status.extraParameters = Teuchos::parameterList();
    status.extraParameters->set("Iteration Count", iterations)
        .set("Belos/Iteration Count", iterations)
        .set("Belos/Achieved Tolerance", status.achievedTol);
    return status;
  };
}

/// Belos's name for what a measure divides the residual by; null for a measure that it lacks.
const char* scalingOf(const Thyra::SolveMeasureType& measure) {
  if (measure.numerator != Thyra::SOLVE_MEASURE_NORM_RESIDUAL) return nullptr;
  if (measure.denominator == Thyra::SOLVE_MEASURE_NORM_RHS) return "Norm of RHS";
  if (measure.denominator == Thyra::SOLVE_MEASURE_ONE) return "None";
  return measure.denominator == Thyra::SOLVE_MEASURE_NORM_INIT_RESIDUAL ? "Norm of Initial Residual"
                                                                        : nullptr;
}

/// What a solver was initialised with.
struct Parts {
  RCP<const ThyraSource> source;
  RCP<const ThyraSource> approximation;
  RCP<const ThyraPreconditioner> external;
  RCP<ThyraPreconditioner> own;
  ParameterList params;
  Solve solve;
};

class Solver : public Thyra::LinearOpWithSolveBase<double> {
 public:
  RCP<const Thyra::VectorSpaceBase<double>> range() const override {
    return parts.source.is_null() ? Teuchos::null : parts.source->getOp()->range();
  }
  RCP<const Thyra::VectorSpaceBase<double>> domain() const override {
    return parts.source.is_null() ? Teuchos::null : parts.source->getOp()->domain();
  }
  std::string description() const override { return "RegionMG"; }

  Parts parts;

 protected:
  bool opSupportedImpl(Thyra::EOpTransp mode) const override {
    return !parts.source.is_null() && parts.source->getOp()->opSupported(mode);
  }

  void applyImpl(Thyra::EOpTransp mode, const Vectors& X, const Teuchos::Ptr<Vectors>& Y,
                 double alpha, double beta) const override {
    requireInitialised();
    parts.source->getOp()->apply(mode, X, Y, alpha, beta);
  }

  bool solveSupportsImpl(Thyra::EOpTransp mode) const override {
    return Thyra::real_trans(mode) == Thyra::NOTRANS;
  }

  bool solveSupportsSolveMeasureTypeImpl(Thyra::EOpTransp mode,
                                         const Thyra::SolveMeasureType& measure) const override {
    return solveSupportsImpl(mode) && (measure.useDefault() || scalingOf(measure) != nullptr);
  }

  bool solveSupportsNewImpl(Thyra::EOpTransp mode,
                            const Teuchos::Ptr<const Criteria> criteria) const override {
    return solveSupportsSolveMeasureTypeImpl(
        mode, criteria.is_null() ? Thyra::SolveMeasureType() : criteria->solveMeasureType);
  }

  Status solveImpl(Thyra::EOpTransp mode, const Vectors& B, const Teuchos::Ptr<Vectors>& X,
                   const Teuchos::Ptr<const Criteria> criteria) const override {
    requireInitialised();
    if (!solveSupportsNewImpl(mode, criteria))
      throw InputError(
          "the \"Linear Solver Type\" RegionMG has no transpose, and measures only the residual, "
          "alone or against the right-hand side or the initial residual");
    ParameterList params = parts.params;
    if (!criteria.is_null() && !criteria->solveMeasureType.useDefault()) {
      params.remove("Residual Scaling", false);
      for (const char* name : {"Implicit Residual Scaling", "Explicit Residual Scaling"})
        params.set(name, scalingOf(criteria->solveMeasureType));
      if (criteria->requestedTol != Criteria::unspecifiedTolerance())
        params.set("Convergence Tolerance", criteria->requestedTol);
    }
    if (const char* const limit = "Maximum Iterations";
        !criteria.is_null() && !criteria->extraParameters.is_null() &&
        criteria->extraParameters->isType<int>(limit))
      params.set(limit, criteria->extraParameters->get<int>(limit));
    return parts.solve(B, *X, params);
  }

 private:
  void requireInitialised() const {
    if (!parts.solve) throw InputError("the solver has no operator; call Thyra::initializeOp");
  }
};

class Factory : public SolverFactory, public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  using Base = Thyra::LinearOpWithSolveBase<double>;
  using Use = Thyra::ESupportSolveUse;

  bool acceptsPreconditionerFactory() const override { return true; }
  bool supportsPreconditionerInputType(Thyra::EPreconditionerInputType /*type*/) const override {
    return true;
  }
  RCP<PreconditionerFactory> getPreconditionerFactory() const override { return factory_; }

  void setPreconditionerFactory(const RCP<PreconditionerFactory>& factory,
                                const std::string& name) override {
    factory_ = factory;
    factoryName_ = name;
  }

  void unsetPreconditionerFactory(RCP<PreconditionerFactory>* factory, std::string* name) override {
    if (factory != nullptr) *factory = factory_;
    if (name != nullptr) *name = factoryName_;
    setPreconditionerFactory(Teuchos::null, "");
  }

  bool isCompatible(const ThyraSource& source) const override { return wrapsTpetra(source); }
  RCP<Base> createOp() const override { return Teuchos::rcp(new Solver); }

  void initializeOp(const RCP<const ThyraSource>& source, Base* solver,
                    Use /*use*/) const override {
    initialize(partsOf(solver), source, Teuchos::null, Teuchos::null, true);
  }

  void initializeAndReuseOp(const RCP<const ThyraSource>& source, Base* solver) const override {
    Parts& parts = partsOf(solver);
    initialize(parts, source, Teuchos::null, Teuchos::null, parts.own.is_null());
  }

  void initializePreconditionedOp(const RCP<const ThyraSource>& source,
                                  const RCP<const ThyraPreconditioner>& preconditioner,
                                  Base* solver, Use /*use*/) const override {
    initialize(partsOf(solver), source, Teuchos::null, preconditioner, preconditioner.is_null());
  }

  void initializeApproxPreconditionedOp(const RCP<const ThyraSource>& source,
                                        const RCP<const ThyraSource>& approximation, Base* solver,
                                        Use /*use*/) const override {
    initialize(partsOf(solver), source, approximation, Teuchos::null, true);
  }

  /// The solver keeps its own preconditioner, for the next matrix.
  void uninitializeOp(Base* solver, RCP<const ThyraSource>* source,
                      RCP<const ThyraPreconditioner>* preconditioner,
                      RCP<const ThyraSource>* approximation, Use* use) const override {
    Parts& parts = partsOf(solver);
    if (source != nullptr) *source = parts.source;
    if (preconditioner != nullptr) *preconditioner = parts.external;
    if (approximation != nullptr) *approximation = parts.approximation;
    if (use != nullptr) *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
    parts = {Teuchos::null, Teuchos::null, Teuchos::null, parts.own, {}, {}};
  }

  void setParameterList(const RCP<ParameterList>& params) override { setMyParamList(params); }

  RCP<const ParameterList> getValidParameters() const override {
    const auto valid = Teuchos::parameterList("RegionMG");
    valid->set(typeName, usualType,
               "A name that Belos::SolverFactory knows. That solver gets the other parameters.");
    return valid;
  }

  std::string description() const override { return "RegionMG"; }

 private:
  static Parts& partsOf(Base* solver) {
    auto* ours = dynamic_cast<Solver*>(solver);
    if (ours == nullptr) throw InputError("the solver does not come from createOp()");
    return ours->parts;
  }

  void initialize(Parts& parts, const RCP<const ThyraSource>& source,
                  const RCP<const ThyraSource>& approximation,
                  const RCP<const ThyraPreconditioner>& external, bool rebuild) const {
    const RCP<const ParameterList> params = getParameterList();
    // The last solve lets go of its hierarchy before the next is built.
    parts = {
        source, approximation, external, parts.own, params.is_null() ? ParameterList() : *params,
        {}};
    withTpetra(source, [&](const auto& A) {
      if (rebuild && !factory_.is_null()) {
        RCP<ThyraPreconditioner> own = std::exchange(parts.own, Teuchos::null);
        if (own.is_null()) own = factory_->createPrec();
        factory_->initializePrec(approximation.is_null() ? source : approximation, own.get());
        parts.own = own;
      }
      parts.solve = bindSolve(A, external.is_null() ? parts.own.get() : external.get(),
                              rebuild && !factory_.is_null() && approximation.is_null());
    });
  }

  RCP<PreconditionerFactory> factory_;
  std::string factoryName_;
};

}  // namespace

RCP<const Teuchos::AbstractFactory<SolverFactory>> solverStrategy() {
  return Teuchos::abstractFactoryStd<SolverFactory, Factory>();
}

}  // namespace RegionMG::Details
