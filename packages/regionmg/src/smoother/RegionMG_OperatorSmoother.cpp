#include "RegionMG_OperatorSmoother.hpp"

#include <Ifpack2_Factory.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <numeric>
#include <utility>

#include "RegionMG_TpetraMatrices.hpp"
#include "RegionMG_TrilinosErrors.hpp"

namespace RegionMG::Details {
namespace {

using Operator = Tpetra::Operator<double>;
using MultiVector = Tpetra::MultiVector<double>;

/// One for each row in scope, and zero for the others.
std::vector<double> maskOf(const UnstructuredNodes& nodes, const Scope& scope) {
  std::vector<double> mask;
  for (int node = 0; node < nodes.size(); ++node)
    mask.resize(nodes.start[node + 1], scope.has(nodes.region[node]) ? 1 : 0);
  return mask;
}

class OperatorSmoother final : public Smoother {
 public:
  /// The operators work on `rows`, which hold the level in some order.
  OperatorSmoother(const RegionMatrix& A, const AssembledMatrix& rows, const TpetraMatrix& matrix,
                   std::string name, Teuchos::RCP<const Operator> forward,
                   Teuchos::RCP<const Operator> backward, const Scope& scope)
      : Smoother(A),
        name_(std::move(name)),
        forward_(std::move(forward)),
        backward_(std::move(backward)),
        places_(upload(rows.places)),
        residual_(matrix.getRowMap(), 1),
        change_(residual_.getMap(), 1),
        matrixBytes_(rows.matrix.local().value.size() * (sizeof(double) + sizeof(int))) {
    if (!scope.isEverything()) mask_ = Values(maskOf(rows.nodes, scope), sizeof(float));
  }

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction direction) const override {
    wholeResidual(b, x, r, guess);
    withValues(residual_, [&](const Values& values) {
      gather(values, r, places_);
      keepScope(values);
    });
    change_.putScalar(0);
    if (!forward_.is_null())
      (direction == Direction::Forward ? forward_ : backward_)->apply(residual_, change_);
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
  Teuchos::RCP<const Operator> forward_;
  Teuchos::RCP<const Operator> backward_;
  Array<int> places_;
  Values mask_;
  mutable MultiVector residual_;
  mutable MultiVector change_;
  std::size_t matrixBytes_;
};

SmootherFactory ifpack2Factory(const std::string& type) {
  return [type](const Teuchos::RCP<const LevelMatrix>& A, const Teuchos::ParameterList& params) {
    const auto smoother = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>(type, A);
    // Ifpack2 writes its defaults into the list, const or not.
    smoother->setParameters(Teuchos::ParameterList(params));
    smoother->initialize();
    smoother->compute();
    return Teuchos::RCP<const Operator>(smoother);
  };
}

/// Null for a matrix without rows. Collective over `comm`.
Teuchos::RCP<const Operator> build(const Communicator& comm,
                                   const Teuchos::RCP<const TpetraMatrix>& A,
                                   const std::string& name, const SmootherFactory& factory,
                                   const Teuchos::ParameterList& params) {
  Teuchos::RCP<const Operator> inverse;
  std::string fault;
  try {
    if (A->getGlobalNumRows() > 0) {
      inverse = factory(A, params);
      if (inverse.is_null()) fault = "its factory returned nothing";
    }
  } catch (const std::exception& error) {
    fault = causeOf(error);
  }
  comm.throwIfAny(fault.empty() ? "" : text("the smoother ", name, " failed: ", fault));
  return inverse;
}

/// The level with each rank's coarse points renumbered to come first. Ranks without rows get a
/// communicator of their own, because Ifpack2's two-stage sweeps throw on them. Collective.
AssembledMatrix reordered(const RegionMatrix& A, const std::vector<char>& coarsePoints) {
  const AssembledMatrix& old = A.assembled();
  std::vector<char> isCoarse(A.vectorLength());
  for (std::size_t u = 0; u < coarsePoints.size(); ++u)
    isCoarse[A.skeleton().places()[u]] = coarsePoints[u];
  std::vector<int> order(old.places.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(),
                        [&](int row) { return isCoarse[old.places[row]] != 0; });
  const Numbering numbering(A.comm(), A.localRows());
  std::vector<long long> idOf(order.size());
  for (int turn = 0; turn < numbering.count; ++turn) idOf[order[turn]] = numbering.first + turn;
  const std::vector<long long> ids = old.matrix.columnValues([&](int row) { return idOf[row]; });
  std::vector<int> regionOf;
  for (int node = 0; node < old.nodes.size(); ++node)
    regionOf.resize(old.nodes.start[node + 1], old.nodes.region[node]);

  AssembledMatrix result;
  Rows rows;
  rows.reserve(old.matrix.local().value.size());
  for (const int row : order) {
    old.matrix.forEachEntry(row, [&](int column, double value) { rows.add(ids[column], value); });
    rows.endRow();
    result.places.push_back(old.places[row]);
    result.nodes.add(1, regionOf[row]);
  }
  const Communicator alike(*A.comm().teuchos()->split(order.empty() ? 1 : 0, A.comm().rank()));
  result.matrix = SparseMatrix(alike, rows, Numbering(alike, numbering.count));
  return result;
}

/// The level without the couplings that leave the scope. A part of the whole level's inverse would
/// overshoot. Collective.
AssembledMatrix inScope(AssembledMatrix level, const Scope& scope) {
  if (scope.isEverything()) return level;
  const std::vector<double> inside = maskOf(level.nodes, scope);
  const std::vector<double> columns =
      level.matrix.columnValues([&](int row) { return inside[row]; });
  const std::vector<long long> ids = level.matrix.columnIds();
  Rows rows;
  for (int row = 0; row < level.matrix.rows(); ++row) {
    level.matrix.forEachEntry(row, [&](int column, double value) {
      if (columns[column] == inside[row]) rows.add(ids[column], value);
    });
    rows.endRow();
  }
  const Communicator comm = level.matrix.comm();
  level.matrix = SparseMatrix(comm, rows, Numbering(comm, rows.size()));
  return level;
}

/// The relaxation's own parameters, in the spelling and the types that Ifpack2 insists on.
Teuchos::ParameterList forIfpack2Relaxation(const SmootherSettings& settings) {
  Teuchos::ParameterList params;
  for (auto item = settings.params.begin(); item != settings.params.end(); ++item)
    if (const std::string& name = settings.params.name(item);
        name.rfind("relaxation: ", 0) == 0 && name != "relaxation: order")
      params.setEntry(name, settings.params.entry(item));
  params.set("relaxation: sweeps", settings.sweeps);
  params.set("relaxation: damping factor", settings.damping.value_or(1));
  const std::string type = lowerCase(trimmed(params.get<std::string>("relaxation: type")));
  for (const char* name : {"Two-stage Gauss-Seidel", "Two-stage Symmetric Gauss-Seidel",
                           "MT Gauss-Seidel", "MT Symmetric Gauss-Seidel", "Richardson"})
    if (lowerCase(name) == type) params.set("relaxation: type", name);
  return params;
}

}  // namespace

std::unique_ptr<Smoother> makeOperatorSmoother(const RegionMatrix& A, const std::string& name,
                                               const SmootherFactory& factory,
                                               const Teuchos::ParameterList& params,
                                               const Scope& scope) {
  const AssembledMatrix rows = inScope(A.assembled(), scope);
  const auto matrix = toTpetra(rows.matrix);
  const auto inverse = build(A.comm(), matrix, name, factory, params);
  return std::make_unique<OperatorSmoother>(A, rows, *matrix, name, inverse, inverse, scope);
}

SmootherBuilder fromFactory(const std::string& name, const SmootherFactory& factory) {
  return [=](const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope) {
    return makeOperatorSmoother(A, name, factory, settings.params, scope);
  };
}

SmootherBuilder fromIfpack2(const std::string& type) {
  return [type](const RegionMatrix& A, const SmootherSettings& settings, const Scope& scope) {
    // Ifpack2's partitioners throw on a rank without rows.
    const AssembledMatrix rows =
        inScope(A.comm().any(A.localRows() == 0) ? reordered(A, {}) : A.assembled(), scope);
    const std::string name = "Ifpack2 " + type;
    const auto matrix = toTpetra(rows.matrix);
    const auto inverse = build(A.comm(), matrix, name, ifpack2Factory(type), settings.params);
    return std::make_unique<OperatorSmoother>(A, rows, *matrix, name, inverse, inverse, scope);
  };
}

std::unique_ptr<Smoother> makeOtherRelaxation(const RegionMatrix& A,
                                              const SmootherSettings& settings,
                                              const Scope& scope) {
  const std::vector<char> coarsePoints = settings.coarseFirst && settings.plan != nullptr
                                             ? settings.plan->coarsePoints
                                             : std::vector<char>();
  const AssembledMatrix rows =
      inScope(A.comm().any(!coarsePoints.empty() || A.localRows() == 0) ? reordered(A, coarsePoints)
                                                                        : A.assembled(),
              scope);
  Teuchos::ParameterList params = forIfpack2Relaxation(settings);
  const std::string type = params.get<std::string>("relaxation: type");
  const std::string name = text("Ifpack2 ", type, " x", settings.sweeps);
  const SmootherFactory factory = ifpack2Factory("RELAXATION");
  const auto matrix = toTpetra(rows.matrix);
  const auto forward = build(A.comm(), matrix, name, factory, params);

  // A sweep in one direction needs its mirror image on the way up, unless one was asked for.
  const char* const backwardMode = "relaxation: backward mode";
  const bool mirrored = (type == "Two-stage Gauss-Seidel" || type == "MT Gauss-Seidel") &&
                        !params.isParameter(backwardMode);
  const auto backward =
      mirrored ? build(A.comm(), matrix, name, factory, params.set(backwardMode, true)) : forward;
  return std::make_unique<OperatorSmoother>(A, rows, *matrix, name, forward, backward, scope);
}

bool isIfpack2Name(const std::string& type) {
  return Ifpack2::Factory().isSupported<Tpetra::RowMatrix<double>>(type);
}

}  // namespace RegionMG::Details
