// The system and the preconditioner share a file, so that Tpetra's headers are compiled once.

#include "RegionMG_ForestSystem.hpp"

#include <Tpetra_Vector.hpp>
#include <iostream>

#include "RegionMGForest_Assembled.hpp"
#include "RegionMGForest_Parameters.hpp"
#include "RegionMG_Entrywise.hpp"
#include "RegionMG_MueLuDecks.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_Timer.hpp"
#include "RegionMG_TrilinosVersions.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using namespace Details::Adaptive;

void requireRows(const MultiVector& X, const Map& map, const Communicator& comm) {
  const auto rows = map.getGlobalNumElements();
  if (X.getGlobalLength() != rows)
    throw InputError(
        text("a vector has ", X.getGlobalLength(), " rows, but the system has ", rows));
  if (X.getMap().get() != &map &&
      comm.any(X.getLocalLength() != static_cast<std::size_t>(localSize(map))))
    throw InputError("a vector is not distributed like the system; build it on the system's map");
}

/// Calls f(x, y) for each pair of columns.
template <class F>
void forColumns(const MultiVector& X, MultiVector& Y, const Map& map, const Communicator& comm,
                const F& f) {
  requireRows(X, map, comm);
  requireRows(Y, map, comm);
  if (X.getNumVectors() != Y.getNumVectors())
    throw InputError(text("X has ", X.getNumVectors(), " columns, but Y has ", Y.getNumVectors()));
  const auto one = [&](const MultiVector& x, MultiVector& y) {
    const auto out = y.getLocalViewDevice(Tpetra::Access::ReadWrite);
    f(valuesOf(x.getLocalViewDevice(Tpetra::Access::ReadOnly)), valuesOf(out));
  };
  if (X.getNumVectors() == 1 && X.isConstantStride() && Y.isConstantStride()) return one(X, Y);
  // A column of Y might be a later one of X.
  const MultiVector copy(X, Teuchos::Copy);
  for (std::size_t c = 0; c < X.getNumVectors(); ++c)
    one(*copy.getVector(c), *Y.getVectorNonConst(c));
}

void updateKernel(double* y, double beta, double alpha, const double* x, std::size_t size) {
  forEachEntry(
      "RMG::update", size,
      KOKKOS_LAMBDA(std::size_t i) { y[i] = (beta == 0 ? 0 : beta * y[i]) + alpha * x[i]; });
}

Space spaceOf(const Leaves& leaves, const Form& form) {
  // Entries of vectors and of lists of nodes are counted by ints.
  const double entries = 2.0 * form.basis().size() * form.components() * leaves.cells.size();
  leaves.comm.throwIfAny(
      entries < INT_MAX ? "" : "a rank has more nodes than it can number; use more ranks");
  const SetupTimer timer("forest: nodes");
  return form.problem().discontinuous ? discontinuousSpace(leaves, form)
                                      : continuousSpace(leaves, form);
}

}  // namespace

class ForestSystem::Impl : public Operator {
 public:
  Impl(std::shared_ptr<const Leaves> forest, const ForestProblem& problem)
      : leaves(std::move(forest)),
        form(*leaves, problem),
        space(spaceOf(*leaves, form)),
        A(form, space.leaves, sizeof(double), 1, nullptr),
        map(mapOf(space.leaves, form.components())),
        b(Teuchos::rcp(new Vector(map))),
        fixed(fixedValues(form, space.leaves), sizeof(double)),
        in(A.length(), sizeof(double)),
        out(loadVector(form, space.leaves), sizeof(double)) {
    A.subtract(fixed, out);
    valuesOf(b->getLocalViewDevice(Tpetra::Access::OverwriteAll)).assign(out);
    if (!std::isfinite(b->norm1()))
      throw InputError("the load, a traction or a fixed value is not finite");
  }

  RCP<const Map> getDomainMap() const override { return map; }
  RCP<const Map> getRangeMap() const override { return map; }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    forColumns(X, Y, *map, leaves->comm, [&](const ConstValues& x, const Values& y) {
      in.part(0, x.size()).assign(x);
      out.setZero();
      A.subtract(in, out);
      updateKernel(y.as<double>(), beta, -alpha, out.as<double>(), y.size());
    });
  }

  /// The finite element function of x, cell by cell.
  std::vector<double> functionOf(const Vector& x) const {
    requireRows(x, *map, leaves->comm);
    out.assign(fixed);
    out.part(0, x.getLocalLength())
        .assign(valuesOf(x.getLocalViewDevice(Tpetra::Access::ReadOnly)));
    A.complete(out);
    return byCell(form, space.leaves, out.toHost());
  }

  std::shared_ptr<const Leaves> leaves;
  Form form;
  Space space;
  MatrixFree A;
  RCP<const Map> map;
  RCP<Vector> b;
  Values fixed;
  Values in;  ///< Its fixed nodes stay zero.
  Values out;
};

ForestSystem::ForestSystem(const Forest& forest, const ForestProblem& problem) {
  const SetupTimer timer("forest: system");
  impl_ = Teuchos::rcp(new Impl(forest.leaves_, problem));
}

RCP<const ForestSystem::Operator> ForestSystem::matrixFree() const { return impl_; }
RCP<const ForestSystem::Vector> ForestSystem::rhs() const { return impl_->b; }
long long ForestSystem::rows() const { return static_cast<long long>(impl_->b->getGlobalLength()); }

RCP<Matrix> ForestSystem::assemble() const {
  return matrixOf(impl_->form, impl_->space.leaves, impl_->map, 1);
}

Teuchos::ParameterList ForestSystem::algebraicParameters() const {
  return hintsFor(impl_->form, impl_->space.leaves);
}

std::vector<double> ForestSystem::estimate(const Vector& x) const {
  return estimateError(impl_->form, *impl_->leaves, impl_->functionOf(x));
}

double ForestSystem::distance(const Vector& x, const ForestProblem::Vector& exact) const {
  return std::sqrt(impl_->leaves->comm.sum(
      squaredDistance(impl_->form, impl_->space.leaves, impl_->functionOf(x), exact)));
}

NodalSolution ForestSystem::atNodes(const Vector& x) const {
  const Form& form = impl_->form;
  NodalSolution solution{form.components(), {}, impl_->functionOf(x)};
  for (const Cell& cell : impl_->leaves->cells)
    for (const Point& node : form.basis().nodes())
      solution.positions.push_back(form.geometry().at(cell, node).position);
  return solution;
}

class ForestPreconditioner::Impl {
 public:
  Impl(const Leaves& leaves, const Form& form, const Space& space, Teuchos::ParameterList params)
      : comm(leaves.comm) {
    params = withParameterFile(params, comm);
    CycleSettings settings;
    std::string fault;
    try {
      settings = takeCycleSettings(params, form.problem());
    } catch (const InputError& error) {
      fault = error.what();
    }
    comm.throwIfAny(fault);
    const double scale = 1 / form.unit();
    const auto coarse = std::make_shared<CoarseSolver>(form, space.levels[0].nodes, scale, params);
    cycle.emplace(form, space, settings, scale, coarse);
    summary = cycle->summary(leaves, form, space);
    summary.levels.back().nonzeros = coarse->nonzeros();
    summary.hierarchyBytes += coarse->globalBytes();
    if (settings.verbose && comm.rank() == 0) std::cout << summary << std::flush;
  }

  Communicator comm;
  RCP<const Map> map;
  std::optional<LocalSmoothing> cycle;
  ForestSummary summary;
};

ForestPreconditioner::ForestPreconditioner(const ForestSystem& system,
                                           const Teuchos::ParameterList& params) {
  const SetupTimer timer("forest: levels");
  const ForestSystem::Impl& source = *system.impl_;
  impl_ = std::make_unique<Impl>(*source.leaves, source.form, source.space, params);
  impl_->map = source.map;
}

ForestPreconditioner::~ForestPreconditioner() = default;

RCP<const Map> ForestPreconditioner::getDomainMap() const { return impl_->map; }
RCP<const Map> ForestPreconditioner::getRangeMap() const { return impl_->map; }
const ForestSummary& ForestPreconditioner::summary() const { return impl_->summary; }

void ForestPreconditioner::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/,
                                 double alpha, double beta) const {
  forColumns(X, Y, *impl_->map, impl_->comm, [&](const ConstValues& x, const Values& y) {
    impl_->cycle->apply(x, y, alpha, beta);
  });
}

}  // namespace RegionMG
