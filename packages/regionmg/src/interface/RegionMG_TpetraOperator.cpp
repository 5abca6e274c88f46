#include "RegionMG_TpetraOperator.hpp"

#include <TpetraCore_ETIHelperMacros.h>

#include "RegionMG_FindEquations.hpp"
#include "RegionMG_Multigrid.hpp"
#include "RegionMG_Parameters.hpp"
#include "RegionMG_SettingsParser.hpp"
#include "RegionMG_Timer.hpp"
#include "RegionMG_TpetraRows.hpp"
#include "RegionMG_UserModes.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using Teuchos::RCP;

template <class SC, class LO, class GO, class NO>
RCP<const Tpetra::CrsMatrix<SC, LO, GO, NO>> asCrsMatrix(
    const RCP<const Tpetra::Operator<SC, LO, GO, NO>>& A) {
  if (A.is_null()) throw InputError("the matrix is a null pointer");
  auto matrix = Teuchos::rcp_dynamic_cast<const Tpetra::CrsMatrix<SC, LO, GO, NO>>(A);
  if (matrix.is_null())
    throw InputError("the operator is not a Tpetra::CrsMatrix, and multigrid needs its entries");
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
  using Matrix = Tpetra::CrsMatrix<SC, LO, GO, NO>;

  Impl(const RCP<const Matrix>& A, const RegionLayout<GO>& layout,
       const Teuchos::ParameterList& params)
      : comm(*A->getRowMap()->getComm()) {
    checkMatrix(comm, *A);
    Settings settings = parseOnAllRanks(comm, params);
    domain = A->getRangeMap();
    range = A->getDomainMap();
    aligned = TpetraNodes<Map>::aligned(comm, domain, settings.equations);
    nodes.emplace(comm, aligned, settings.equations);
    std::optional<TpetraRows<Matrix>> rows(std::in_place, comm, A, aligned, *nodes);
    const Teuchos::ParameterList list = unwrapped(params);
    Layout plain = withPlainIds(layout);
    if (isLeftToFind(comm, plain, settings) && leavesEquationsOpen(list) &&
        regroupRows(rows->rows())) {
      settings.equations = nodes->equations();
      rows.emplace(comm, A, aligned, *nodes);
    }
    if (!aligned->isSameAs(*domain) || !aligned->isSameAs(*range)) {
      fromDomain = Teuchos::rcp(new Import(domain, aligned));
      toRange = Teuchos::rcp(new Import(aligned, range));
      onAligned = Teuchos::rcp(new MultiVector(aligned, 1));
      onRange = Teuchos::rcp(new MultiVector(range, 1));
    }
    Columns modes = UserModes<MultiVector>(comm, domain, aligned, *nodes).read(list);
    multigrid.emplace(comm, *nodes, rows->rows(), std::move(plain), std::move(modes),
                      std::move(settings));
  }

  /// Coordinates say how many nodes there are, so the number of equations is not guessed with them.
  bool leavesEquationsOpen(const Teuchos::ParameterList& list) const {
    return comm.all(!list.isParameter("number of equations") &&
                    !holderOf(list, "Coordinates").isParameter("Coordinates"));
  }

  /// Takes nodes of several unknowns if the matrix suggests them and the map's ids allow them.
  bool regroupRows(const CompositeRows& rows) {
    const SetupTimer timer("finding structure");
    const int equations = findEquations(comm, *nodes, rows);
    if (equations == 1) return false;
    try {
      aligned = TpetraNodes<Map>::aligned(comm, domain, equations);
    } catch (const InputError&) {
      return false;
    }
    nodes.emplace(comm, aligned, equations);
    return true;
  }

  void reuse(const RCP<const Matrix>& A) {
    checkMatrix(comm, *A);
    if (!A->getRangeMap()->isSameAs(*domain) || !A->getDomainMap()->isSameAs(*range))
      throw InputError(
          "reuse needs a matrix with the maps of the first; create a new preconditioner");
    multigrid->compute(*nodes, TpetraRows<Matrix>(comm, A, aligned, *nodes).rows());
  }

  /// Both have constant stride. Vectors in another memory space than the cycle's are staged.
  void applyAligned(const MultiVector& X, MultiVector& Y, double alpha, double beta) const {
    const auto own = Y.getLocalViewDevice(Tpetra::Access::ReadWrite);
    const auto y = Kokkos::create_mirror_view_and_copy(MemorySpace(), own);
    const auto x = Kokkos::create_mirror_view_and_copy(
        MemorySpace(), X.getLocalViewDevice(Tpetra::Access::ReadOnly));
    for (std::size_t c = 0; c < X.getNumVectors(); ++c)
      multigrid->apply(Values::wrap(x.data() + c * x.stride(1), x.extent(0)),
                       Values::wrap(y.data() + c * y.stride(1), y.extent(0)), alpha, beta);
    if (y.data() != own.data()) Kokkos::deep_copy(own, y);
  }

  void applyColumn(const MultiVector& X, MultiVector& Y, SC alpha, SC beta) const {
    if (fromDomain.is_null()) return applyAligned(X, Y, alpha, beta);
    onAligned->doImport(X, *fromDomain, Tpetra::INSERT);
    applyAligned(*onAligned, *onAligned, 1, 0);
    onRange->doImport(*onAligned, *toRange, Tpetra::INSERT);
    Y.update(alpha, *onRange, beta);
  }

  /// Whether writing one column of Y could change a later column of X. Collective calls follow
  /// either way, so ranks need not agree.
  static bool mayClash(const MultiVector& X, const MultiVector& Y) {
    if (X.getNumVectors() == 1) return false;
    if (!X.isConstantStride() || !Y.isConstantStride()) return true;
    const auto x = X.getLocalViewDevice(Tpetra::Access::ReadOnly);
    const auto y = Y.getLocalViewDevice(Tpetra::Access::ReadOnly);
    return std::less<>()(x.data(), y.data()) && std::less<>()(y.data(), x.data() + x.span());
  }

  using Import = Tpetra::Import<LO, GO, NO>;

  Communicator comm;
  RCP<const Map> domain;
  RCP<const Map> range;
  RCP<const Map> aligned;  ///< The rows, with each node whole on one rank.
  std::optional<TpetraNodes<Map>> nodes;
  std::optional<Multigrid> multigrid;
  RCP<const Import> fromDomain;  ///< Null where all three maps are the same.
  RCP<const Import> toRange;
  RCP<MultiVector> onAligned;
  RCP<MultiVector> onRange;
};

template <class SC, class LO, class GO, class NO>
TpetraOperator<SC, LO, GO, NO>::TpetraOperator(const RCP<const Operator>& A,
                                               const RegionLayout<GO>& layout,
                                               const Teuchos::ParameterList& params) {
  const SetupTimer timer("total");
  impl_ = std::make_unique<Impl>(asCrsMatrix(A), layout, params);
}

template <class SC, class LO, class GO, class NO>
TpetraOperator<SC, LO, GO, NO>::TpetraOperator(const RCP<const Operator>& A,
                                               const std::string& xmlFile)
    : TpetraOperator(A, {}, readParameters(xmlFile, *asCrsMatrix(A)->getRowMap()->getComm())) {}

template <class SC, class LO, class GO, class NO>
TpetraOperator<SC, LO, GO, NO>::~TpetraOperator() = default;

template <class SC, class LO, class GO, class NO>
void TpetraOperator<SC, LO, GO, NO>::reuse(const RCP<const Operator>& A) {
  const SetupTimer timer("reuse");
  impl_->reuse(asCrsMatrix(A));
}

template <class SC, class LO, class GO, class NO>
auto TpetraOperator<SC, LO, GO, NO>::getDomainMap() const -> RCP<const Map> {
  return impl_->domain;
}

template <class SC, class LO, class GO, class NO>
auto TpetraOperator<SC, LO, GO, NO>::getRangeMap() const -> RCP<const Map> {
  return impl_->range;
}

template <class SC, class LO, class GO, class NO>
void TpetraOperator<SC, LO, GO, NO>::apply(const MultiVector& X, MultiVector& Y,
                                           Teuchos::ETransp mode, SC alpha, SC beta) const {
  if (mode != Teuchos::NO_TRANS) throw InputError("the preconditioner has no transpose");
  if (X.getNumVectors() != Y.getNumVectors())
    throw InputError(text("X has ", X.getNumVectors(), " columns, but Y has ", Y.getNumVectors()));
  if (impl_->comm.any(static_cast<int>(X.getLocalLength()) != localSize(*impl_->domain) ||
                      static_cast<int>(Y.getLocalLength()) != localSize(*impl_->range)))
    throw InputError(text("X and Y have ", X.getGlobalLength(), " and ", Y.getGlobalLength(),
                          " rows, which do not lie like the matrix's ", summary().rows));
  if (alpha == 0) return beta == 0 ? Y.putScalar(0) : Y.scale(beta);

  const bool plain = X.isConstantStride() && Y.isConstantStride();
  if (plain && X.getNumVectors() == 1) return impl_->applyColumn(X, Y, alpha, beta);
  const bool clash = Impl::mayClash(X, Y);
  if (plain && !clash && impl_->fromDomain.is_null()) return impl_->applyAligned(X, Y, alpha, beta);
  const MultiVector source(X, clash ? Teuchos::Copy : Teuchos::View);
  for (std::size_t c = 0; c < X.getNumVectors(); ++c)
    impl_->applyColumn(*source.getVector(c), *Y.getVectorNonConst(c), alpha, beta);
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

#ifdef HAVE_TPETRA_INST_DOUBLE
#define REGIONMG_FOR_DOUBLE(LO, GO, NO) template class RegionMG::TpetraOperator<double, LO, GO, NO>;
TPETRA_INSTANTIATE_LGN(REGIONMG_FOR_DOUBLE)
#endif

#ifdef HAVE_TPETRA_INST_FLOAT
#define REGIONMG_FOR_FLOAT(LO, GO, NO) template class RegionMG::TpetraOperator<float, LO, GO, NO>;
TPETRA_INSTANTIATE_LGN(REGIONMG_FOR_FLOAT)
#endif
