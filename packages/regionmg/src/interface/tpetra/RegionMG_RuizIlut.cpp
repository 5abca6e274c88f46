#include "RegionMG_RuizIlut.hpp"

#include <Teuchos_Time.hpp>
#include <Tpetra_Vector.hpp>
#include <iostream>

#include "RegionMG_AlgebraicParameters.hpp"
#include "RegionMG_Instantiations.hpp"
#include "RegionMG_RuizFactors.hpp"
#include "RegionMG_Timer.hpp"
#include "RegionMG_TrilinosVersions.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using Teuchos::RCP;

/// The entries whose columns are this rank's rows.
template <class Matrix>
Rows diagonalBlock(const Matrix& A) {
  const auto& rowMap = *A.getRowMap();
  const auto& columnMap = *A.getColMap();
  std::vector<long long> rowOf(localSize(columnMap), -1);
  for (int column = 0; column < localSize(columnMap); ++column)
    if (const auto id = columnMap.getGlobalElement(column); rowMap.isNodeGlobalElement(id))
      rowOf[column] = rowMap.getLocalElement(id);
  typename Matrix::nonconst_local_inds_host_view_type columns("RegionMG", 0);
  typename Matrix::nonconst_values_host_view_type values("RegionMG", 0);
  Rows block;
  for (int row = 0; row < localSize(rowMap); ++row) {
    std::size_t count = A.getNumEntriesInLocalRow(row);
    if (count > columns.size()) {
      Kokkos::realloc(columns, count);
      Kokkos::realloc(values, count);
    }
    A.getLocalRowCopy(row, columns, values, count);
    for (std::size_t e = 0; e < count; ++e)
      if (rowOf[columns(e)] >= 0) block.add(rowOf[columns(e)], values(e));
    block.add(row, 0);
    endSortedRow(block);
  }
  return block;
}

/// y = beta y + alpha x. y is not read when beta is zero.
template <class Y, class X>
void combine(Y* y, double beta, double alpha, const X* x, std::size_t size) {
  Kokkos::parallel_for(
      "RMG::combine", Range(0, size), KOKKOS_LAMBDA(int i) {
        y[i] = static_cast<Y>(alpha * x[i] + (beta == 0 ? 0 : beta * y[i]));
      });
}

}  // namespace

template <class SC, class LO, class GO, class NO>
class RuizIlut<SC, LO, GO, NO>::Impl {
 public:
  explicit Impl(const RCP<const RowMatrix>& matrix) : A(matrix), comm(*matrix->getComm()) {}

  /// Y = beta Y + alpha B X in one column of vectors of constant stride. Those in another memory
  /// space than the factors' are staged.
  void solve(const MultiVector& X, MultiVector& Y, double alpha, double beta,
             std::size_t column = 0) const {
    const Values& v = factors->vector();
    const auto own = Y.getLocalViewDevice(Tpetra::Access::ReadWrite);
    const auto y = Kokkos::create_mirror_view_and_copy(MemorySpace(), own);
    const auto x = Kokkos::create_mirror_view_and_copy(
        MemorySpace(), X.getLocalViewDevice(Tpetra::Access::ReadOnly));
    combine(v.as<double>(), 0, 1, x.data() + column * x.stride(1), v.size());
    factors->solve();
    combine(y.data() + column * y.stride(1), beta, alpha, v.as<double>(), v.size());
    if (y.data() != own.data()) Kokkos::deep_copy(own, y);
  }

  /// Whether solve() can take the columns in turn: writing one of Y changes no later one of X.
  static bool areApart(const MultiVector& X, const MultiVector& Y) {
    if (!X.isConstantStride() || !Y.isConstantStride()) return false;
    const auto x = X.getLocalViewDevice(Tpetra::Access::ReadOnly);
    const auto* y = Y.getLocalViewDevice(Tpetra::Access::ReadOnly).data();
    return std::less_equal<>()(y, x.data()) || std::less_equal<>()(x.data() + x.span(), y);
  }

  void applyColumn(const MultiVector& x, MultiVector& y, SC alpha, SC beta) const {
    if (used.sweeps == 1) return solve(x, y, alpha * used.damping, beta);
    iterate->putScalar(0);
    for (int sweep = 0; sweep < used.sweeps; ++sweep) {
      residual->update(1, x, 0);
      if (sweep > 0) A->apply(*iterate, *residual, Teuchos::NO_TRANS, -1, 1);
      solve(*residual, *iterate, used.damping, 1);
    }
    y.update(alpha, *iterate, beta);
  }

  const RuizFactors& computed() const {
    if (!factors) throw InputError("RUIZ-ILUT has no factors yet; call compute()");
    return *factors;
  }

  RCP<const RowMatrix> A;
  Communicator comm;
  RuizSettings asked{Teuchos::ParameterList()};
  RuizSettings used = asked;
  bool verbose = false;
  bool initialized = false;
  std::optional<RuizFactors> factors;
  RCP<MultiVector> iterate;
  RCP<MultiVector> residual;
  Teuchos::Time initializing{"initialize"};
  Teuchos::Time computing{"compute"};
  Teuchos::Time applying{"apply"};
};

template <class SC, class LO, class GO, class NO>
RuizIlut<SC, LO, GO, NO>::RuizIlut(const RCP<const RowMatrix>& A) {
  if (A.is_null()) throw InputError("the matrix is a null pointer");
  impl_ = std::make_unique<Impl>(A);
}

template <class SC, class LO, class GO, class NO>
RuizIlut<SC, LO, GO, NO>::~RuizIlut() = default;

template <class SC, class LO, class GO, class NO>
void RuizIlut<SC, LO, GO, NO>::setParameters(const Teuchos::ParameterList& params) {
  Teuchos::ParameterList own = params;
  std::string verbosity;
  std::string fault;
  try {
    if (own.isParameter("verbosity"))
      verbosity = Teuchos::getValue<std::string>(
          checked(*findParameter("verbosity"), own.getEntry("verbosity")));
    own.remove("verbosity", false);
    checkSparseSmoother("RUIZ-ILUT", own);
  } catch (const InputError& error) {
    fault = error.what();
  }
  impl_->comm.throwIfAny(fault);
  impl_->asked = RuizSettings(own);
  impl_->verbose = verbosity == "high" || verbosity == "extreme";
}

template <class SC, class LO, class GO, class NO>
void RuizIlut<SC, LO, GO, NO>::initialize() {
  const CycleTimer timer(impl_->initializing);
  const RowMatrix& A = *impl_->A;
  impl_->initialized = false;
  impl_->factors.reset();
  if (!impl_->comm.all(A.isFillComplete()))
    throw InputError("RUIZ-ILUT needs a fill-complete matrix; call fillComplete()");
  if (!A.getRowMap()->isSameAs(*A.getDomainMap()) || !A.getRowMap()->isSameAs(*A.getRangeMap()))
    throw InputError("RUIZ-ILUT needs a square matrix with the same row, domain and range map");
  impl_->initialized = true;
}

template <class SC, class LO, class GO, class NO>
void RuizIlut<SC, LO, GO, NO>::compute() {
  Impl& self = *impl_;
  if (!self.comm.all(self.initialized && self.A->isFillComplete())) initialize();
  const CycleTimer timer(self.computing);
  const RCP<const Map> map = self.A->getRowMap();
  self.used = self.asked;
  self.factors.emplace(self.comm, diagonalBlock(*self.A), self.used,
                       [&](int row) { return static_cast<long long>(map->getGlobalElement(row)); });
  if (self.used.sweeps != 1) {
    self.iterate = Teuchos::rcp(new MultiVector(map, 1));
    self.residual = Teuchos::rcp(new MultiVector(map, 1));
  }
  if (self.verbose && self.comm.rank() == 0) std::cout << "RUIZ-ILUT: " << report() << '\n';
}

template <class SC, class LO, class GO, class NO>
void RuizIlut<SC, LO, GO, NO>::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                                     SC alpha, SC beta) const {
  const std::size_t rows = impl_->computed().vector().size();
  if (mode != Teuchos::NO_TRANS) throw InputError("RUIZ-ILUT has no transpose");
  if (X.getNumVectors() != Y.getNumVectors() || X.getLocalLength() != rows ||
      Y.getLocalLength() != rows)
    throw InputError(text("RUIZ-ILUT has ", rows, " rows on this rank, but X is ",
                          X.getLocalLength(), 'x', X.getNumVectors(), " and Y is ",
                          Y.getLocalLength(), 'x', Y.getNumVectors()));
  const CycleTimer timer(impl_->applying);
  if (impl_->used.sweeps == 1 && Impl::areApart(X, Y)) {
    for (std::size_t c = 0; c < X.getNumVectors(); ++c)
      impl_->solve(X, Y, alpha * impl_->used.damping, beta, c);
    return;
  }
  if (X.getNumVectors() == 1) return impl_->applyColumn(X, Y, alpha, beta);
  const MultiVector source(X, Teuchos::Copy);
  for (std::size_t c = 0; c < X.getNumVectors(); ++c)
    impl_->applyColumn(*source.getVector(c), *Y.getVectorNonConst(c), alpha, beta);
}

template <class SC, class LO, class GO, class NO>
const RuizReport& RuizIlut<SC, LO, GO, NO>::report() const {
  return impl_->computed().report();
}

template <class SC, class LO, class GO, class NO>
std::string RuizIlut<SC, LO, GO, NO>::description() const {
  return isComputed() ? impl_->factors->name() : "RUIZ-ILUT, not computed";
}

#define REGIONMG_GETTER(Result, name, value)            \
  template <class SC, class LO, class GO, class NO>     \
  auto RuizIlut<SC, LO, GO, NO>::name() const->Result { \
    return value;                                       \
  }
REGIONMG_GETTER(RCP<const Map>, getDomainMap, impl_->A->getRangeMap())
REGIONMG_GETTER(RCP<const Map>, getRangeMap, impl_->A->getDomainMap())
REGIONMG_GETTER(RCP<const RowMatrix>, getMatrix, impl_->A)
REGIONMG_GETTER(bool, isInitialized, impl_->initialized)
REGIONMG_GETTER(bool, isComputed, impl_->factors.has_value())
REGIONMG_GETTER(int, getNumInitialize, impl_->initializing.numCalls())
REGIONMG_GETTER(int, getNumCompute, impl_->computing.numCalls())
REGIONMG_GETTER(int, getNumApply, impl_->applying.numCalls())
REGIONMG_GETTER(double, getInitializeTime, impl_->initializing.totalElapsedTime())
REGIONMG_GETTER(double, getComputeTime, impl_->computing.totalElapsedTime())
REGIONMG_GETTER(double, getApplyTime, impl_->applying.totalElapsedTime())

}  // namespace RegionMG

TPETRA_ETI_MANGLING_TYPEDEFS()

#define REGIONMG_WITH_TYPES(SC, LO, GO, NO) template class RegionMG::RuizIlut<SC, LO, GO, NO>;
REGIONMG_FOR_ALL_TYPES
