#include "RegionMG_TpetraOperator.hpp"

#include "RegionMG_FindUnknowns.hpp"
#include "RegionMG_Instantiations.hpp"
#include "RegionMG_MueLuDecks.hpp"
#include "RegionMG_Multigrid.hpp"
#include "RegionMG_ParameterTable.hpp"
#include "RegionMG_Parameters.hpp"
#include "RegionMG_PenaltyRows.hpp"
#include "RegionMG_SettingsParser.hpp"
#include "RegionMG_SystemOperator.hpp"
#include "RegionMG_Timer.hpp"
#include "RegionMG_TpetraColumns.hpp"
#include "RegionMG_TpetraRows.hpp"
#include "RegionMG_UserModes.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using Teuchos::RCP;

template <class SC, class LO, class GO, class NO>
RCP<const Tpetra::RowMatrix<SC, LO, GO, NO>> asRowMatrix(
    const RCP<const Tpetra::Operator<SC, LO, GO, NO>>& A) {
  if (A.is_null()) throw InputError("the matrix is a null pointer");
  auto matrix = Teuchos::rcp_dynamic_cast<const Tpetra::RowMatrix<SC, LO, GO, NO>>(A);
  if (matrix.is_null())
    throw InputError(
        "the operator is not a Tpetra::CrsMatrix, BlockCrsMatrix or other RowMatrix, and multigrid "
        "needs its entries");
  return matrix;
}

template <class Matrix>
void checkMatrix(const Communicator& comm, const Matrix& A) {
  comm.throwIfAny(A.isFillComplete() ? "" : "the matrix is not fill-complete; call fillComplete()");
  const auto rows = A.getRangeMap()->getGlobalNumElements();
  const auto columns = A.getDomainMap()->getGlobalNumElements();
  if (rows != columns)
    throw InputError(
        text("the matrix is not square: it has ", rows, " rows and ", columns, " columns"));
  if (rows == 0) throw InputError("the matrix has no rows");
  if (comm.count(localSize(*A.getRangeMap())) != static_cast<long long>(rows))
    throw InputError("the matrix is replicated on all ranks; give it a communicator of one rank");
}

/// Ranks might be handed different lists, and must still throw together.
Settings parseOnAllRanks(const Communicator& comm, const Teuchos::ParameterList& params) {
  Settings settings;
  std::string fault;
  try {
    settings = parseSettings(params);
  } catch (const InputError& error) {
    fault = error.what();
  }
  comm.throwIfAny(fault);
  return settings;
}

bool judgesByDistance(const Settings& settings) {
  const std::vector<AggregationSettings> all = settings.aggregations();
  return std::any_of(all.begin(), all.end(), [](const auto& one) { return one.byDistance(); });
}

void warnOfDropSchemes(Settings& settings) {
  for (const AggregationSettings& one : settings.aggregations()) {
    if (one.byDistance() ? settings.coordinateAxes > 0 : one.dropScheme == "classical") continue;
    return settings.warnings.push_back(
        text("\"aggregation: drop scheme\" = ", one.dropScheme, " counts as classical",
             one.byDistance() ? ", because there are no \"Coordinates\"" : " here"));
  }
}

template <class GO>
Layout withPlainIds(const RegionLayout<GO>& layout) {
  const auto plain = [](const std::vector<GO>& nodes) {
    std::vector<long long> ids(nodes.begin(), nodes.end());
    constexpr auto none = static_cast<long long>(RegionLayout<GO>::noNode);
    if (none != noNode) std::replace(ids.begin(), ids.end(), none, noNode);
    return ids;
  };
  Layout result;
  for (const auto& box : layout.boxes())
    result.pieces.push_back({box.region, {box.lower, box.upper}, plain(box.nodes)});
  for (const auto& part : layout.unstructured())
    result.unstructured.push_back({part.region, plain(part.nodes)});
  return result;
}

}  // namespace

template <class SC, class LO, class GO, class NO>
class TpetraOperator<SC, LO, GO, NO>::Impl {
 public:
  using Inputs = TpetraInputs<SC, LO, GO, NO>;
  using RowMatrix = typename Inputs::RowMatrix;
  using Matrix = typename Inputs::Matrix;

  Impl(const RCP<const RowMatrix>& given, const RegionLayout<GO>& layout,
       const Teuchos::ParameterList& params)
      : comm(*given->getRowMap()->getComm()), matrix(given) {
    const RCP<const Matrix> A = entriesOf(given);
    const Teuchos::ParameterList list = withProblemDefaults(withParameterFile(params, comm));
    Settings settings = parseOnAllRanks(comm, list);
    const std::optional<int> stated = statedEquations(list, settings);
    settings.equations = stated.value_or(1);
    const RCP<const Map> domain = A->getRangeMap();
    Layout plain = withPlainIds(layout);
    Unknowns unknowns{settings.equations, settings.ordering};
    if (isLeftToFind(comm, plain, settings) && !stated) unknowns.equations = 0;
    if (unknowns.ordering == Ordering::Auto && Inputs::blockSizeOf(*given) > 1)
      unknowns.ordering = Ordering::Node;
    std::optional<TpetraRows<Matrix>> rows;
    if (unknowns.equations == 0 ||
        (unknowns.equations > 1 && unknowns.ordering == Ordering::Auto)) {
      groupRows(domain, {1, Ordering::Node});
      rows.emplace(comm, A, aligned, *nodes);
      unknowns = guessUnknowns(domain, rows->rows(), unknowns);
      if (unknowns.equations > 1) rows.reset();
    } else {
      groupRows(domain, unknowns);
    }
    if (!rows) rows.emplace(comm, A, aligned, *nodes);
    settings.equations = unknowns.equations;
    settings.ordering = unknowns.ordering;
    columns.emplace(comm, A->getDomainMap(), domain, aligned);
    const UserModes<MultiVector> userModes(comm, domain, aligned, *nodes);
    Columns modes = userModes.read(list);
    if (comm.any(judgesByDistance(settings))) {
      const Columns coordinates = userModes.readCoordinates(list);
      settings.coordinateAxes = static_cast<int>(coordinates.size());
      modes.insert(modes.end(), coordinates.begin(), coordinates.end());
    }
    warnOfDropSchemes(settings);
    multigrid.emplace(comm, *nodes, rows->rows(), std::move(plain), std::move(modes),
                      std::move(settings));
  }

  RCP<const Matrix> entriesOf(const RCP<const RowMatrix>& A) const {
    checkMatrix(comm, *A);
    return Inputs::entriesOf(A);
  }

  /// The unknowns of a node by the list, or else by the number of coordinates or the matrix's
  /// blocks.
  std::optional<int> statedEquations(const Teuchos::ParameterList& list,
                                     const Settings& settings) const {
    const char* const name = "number of equations";
    if (comm.any(list.isParameter(name))) return settings.equations;
    if (const auto coordinates = userVectors<MultiVector>(comm, list, "Coordinates");
        !coordinates.is_null()) {
      const auto rows = matrix->getRangeMap()->getGlobalNumElements();
      const auto count = coordinates->getGlobalLength();
      const auto most = static_cast<Tpetra::global_size_t>(findParameter(name)->most);
      const bool fits = count > 0 && rows % count == 0 && rows / count <= most;
      return fits ? static_cast<int>(rows / count) : 1;
    }
    const int blockSize = Inputs::blockSizeOf(*matrix);
    return blockSize > 1 ? std::optional(blockSize) : std::nullopt;
  }

  void groupRows(const RCP<const Map>& domain, const Unknowns& unknowns) {
    aligned = TpetraNodes<Map>::aligned(comm, domain, unknowns.equations, unknowns.ordering);
    nodes.emplace(comm, aligned, unknowns.equations, unknowns.ordering);
  }

  /// Takes the nodes that the matrix suggests, unless they are a guess that the ids rule out.
  Unknowns guessUnknowns(const RCP<const Map>& domain, const CompositeRows& rows, Unknowns given) {
    const SetupTimer timer("finding structure");
    const Unknowns found = findUnknowns(comm, *nodes, rows, given);
    try {
      if (found.equations > 1) groupRows(domain, found);
    } catch (const InputError&) {
      if (given.equations > 0) throw;
      return {1, Ordering::Node};
    }
    return found;
  }

  void reuse(const RCP<const RowMatrix>& given) {
    const RCP<const Matrix> A = entriesOf(given);
    if (!A->getRangeMap()->isSameAs(*columns->map(Space::RightHandSide)) ||
        !A->getDomainMap()->isSameAs(*columns->map(Space::Solution)))
      throw InputError(
          "reuse needs a matrix with the maps of the first; create a new preconditioner");
    const TpetraRows<Matrix> rows(comm, A, aligned, *nodes);
    multigrid->compute(*nodes, rows.rows());
    if (matrix.is_null()) {
      penalties = PenaltyRows(comm, rows.rows(), reviewRows(rows.rows()));
    } else {
      matrix = given;
    }
  }

  void prepareSystem() {
    if (matrix.is_null()) return;
    const SetupTimer timer("system operator");
    const TpetraRows<Matrix> rows(comm, entriesOf(matrix), aligned, *nodes);
    RowReview review = reviewRows(rows.rows());
    if (comm.any(review.checksum != multigrid->checksum()))
      throw InputError(
          "the matrix has changed since setup; call ReuseTpetraPreconditioner before "
          "systemOperator()");
    multigrid->prepareSystem(*nodes, rows.rows());
    penalties = PenaltyRows(comm, rows.rows(), std::move(review));
    matrix = Teuchos::null;
  }

  Communicator comm;
  RCP<const RowMatrix> matrix;  ///< Held until the system is prepared.
  RCP<const Map> aligned;       ///< The rows, with each node whole on one rank.
  std::optional<TpetraNodes<Map>> nodes;
  std::optional<TpetraColumns<MultiVector>> columns;
  std::optional<Multigrid> multigrid;
  PenaltyRows penalties;  ///< Of the system.
};

template <class SC, class LO, class GO, class NO>
class TpetraOperator<SC, LO, GO, NO>::System : public SystemOperator<SC, LO, GO, NO> {
 public:
  explicit System(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

  RCP<const Map> getDomainMap() const override { return impl_->columns->map(Space::Solution); }
  RCP<const Map> getRangeMap() const override { return impl_->columns->map(Space::RightHandSide); }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, SC alpha,
             SC beta) const override {
    if (mode != Teuchos::NO_TRANS)
      throw InputError("the system operator has no transpose; use the CrsMatrix for that");
    impl_->columns->apply(Space::Solution, X, Y, alpha, beta,
                          [&](const ConstValues& x, const Values& y, double a, double b) {
                            multigrid().applySystem(x, y, a, b);
                          });
  }

  bool belongsTo(const Operator& M) const override {
    const auto* preconditioner = dynamic_cast<const TpetraOperator*>(&M);
    return preconditioner != nullptr && preconditioner->impl_ == impl_;
  }

  CgResult solve(const MultiVector& B, MultiVector& X, std::size_t column,
                 const CgControl& control) const override {
    CgResult result{};
    impl_->columns->improve(B, X, column, [&](const ConstValues& b, const Values& x) {
      result = impl_->penalties.solve(impl_->comm, multigrid(), b, x, control);
    });
    return result;
  }

  const Multigrid& multigrid() const override { return *impl_->multigrid; }

 private:
  std::shared_ptr<const Impl> impl_;
};

template <class SC, class LO, class GO, class NO>
TpetraOperator<SC, LO, GO, NO>::TpetraOperator(const RCP<const Operator>& A,
                                               const RegionLayout<GO>& layout,
                                               const Teuchos::ParameterList& params) {
  const SetupTimer timer("total");
  impl_ = std::make_shared<Impl>(asRowMatrix(A), layout, params);
}

template <class SC, class LO, class GO, class NO>
TpetraOperator<SC, LO, GO, NO>::TpetraOperator(const RCP<const Operator>& A,
                                               const std::string& xmlFile)
    : TpetraOperator(A, {}, readParameters(xmlFile, *asRowMatrix(A)->getRowMap()->getComm())) {}

template <class SC, class LO, class GO, class NO>
TpetraOperator<SC, LO, GO, NO>::~TpetraOperator() = default;

template <class SC, class LO, class GO, class NO>
void TpetraOperator<SC, LO, GO, NO>::reuse(const RCP<const Operator>& A) {
  const SetupTimer timer("reuse");
  impl_->reuse(asRowMatrix(A));
}

template <class SC, class LO, class GO, class NO>
auto TpetraOperator<SC, LO, GO, NO>::getDomainMap() const -> RCP<const Map> {
  return impl_->columns->map(Space::RightHandSide);
}

template <class SC, class LO, class GO, class NO>
auto TpetraOperator<SC, LO, GO, NO>::getRangeMap() const -> RCP<const Map> {
  return impl_->columns->map(Space::Solution);
}

template <class SC, class LO, class GO, class NO>
void TpetraOperator<SC, LO, GO, NO>::apply(const MultiVector& X, MultiVector& Y,
                                           Teuchos::ETransp mode, SC alpha, SC beta) const {
  if (mode != Teuchos::NO_TRANS) throw InputError("the preconditioner has no transpose");
  impl_->columns->apply(Space::RightHandSide, X, Y, alpha, beta,
                        [&](const ConstValues& x, const Values& y, double a, double b) {
                          impl_->multigrid->apply(x, y, a, b);
                        });
}

template <class SC, class LO, class GO, class NO>
auto TpetraOperator<SC, LO, GO, NO>::systemOperator() const -> RCP<Operator> {
  impl_->prepareSystem();
  return Teuchos::rcp(new System(impl_));
}

template <class SC, class LO, class GO, class NO>
const Summary& TpetraOperator<SC, LO, GO, NO>::summary() const {
  return impl_->multigrid->summary();
}

template <class SC, class LO, class GO, class NO>
void TpetraOperator<SC, LO, GO, NO>::describe(Teuchos::FancyOStream& out,
                                              Teuchos::EVerbosityLevel level) const {
  if (level != Teuchos::VERB_NONE && impl_->comm.rank() == 0) out << summary();
}

}  // namespace RegionMG

TPETRA_ETI_MANGLING_TYPEDEFS()

#define REGIONMG_WITH_TYPES(SC, LO, GO, NO) template class RegionMG::TpetraOperator<SC, LO, GO, NO>;
REGIONMG_FOR_ALL_TYPES
