#ifndef REGIONMG_TPETRACOLUMNS_HPP
#define REGIONMG_TPETRACOLUMNS_HPP

#include <Tpetra_Import.hpp>
#include <Tpetra_Vector.hpp>
#include <functional>

#include "RegionMG_Communicator.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_TrilinosVersions.hpp"
#include "RegionMG_Values.hpp"

namespace RegionMG::Details {

/// The two spaces of a matrix: solutions lie on its domain map, right-hand sides on its range map.
enum class Space { Solution, RightHandSide };

/// Hands the columns of a user's vectors to the core, which wants Values on the aligned map.
template <class MultiVector>
class TpetraColumns {
 public:
  using Map = typename MultiVector::map_type;
  using Scalar = typename MultiVector::scalar_type;

  /// Collective.
  TpetraColumns(const Communicator& comm, const Teuchos::RCP<const Map>& solutions,
                const Teuchos::RCP<const Map>& rightHandSides,
                const Teuchos::RCP<const Map>& aligned)
      : comm_(comm), sides_{{solutions, {}, {}}, {rightHandSides, {}, {}}} {
    if (aligned->isSameAs(*solutions) && aligned->isSameAs(*rightHandSides)) return;
    onAligned_ = Teuchos::rcp(new MultiVector(aligned, 1));
    for (Side& side : sides_) {
      side.fromAligned = Teuchos::rcp(new Import(aligned, side.map));
      side.buffer = Teuchos::rcp(new MultiVector(side.map, 1));
    }
  }

  const Teuchos::RCP<const Map>& map(Space space) const { return side(space).map; }

  /// Y = alpha F X + beta Y, where X lies in one space, Y in the other, and f(x, y, alpha, beta)
  /// does the same for one column, with y possibly x. Collective; throws InputError.
  template <class F>
  void apply(Space from, const MultiVector& X, MultiVector& Y, Scalar alpha, Scalar beta,
             const F& f) const {
    check(from, X, Y);
    if (alpha == 0) return beta == 0 ? Y.putScalar(0) : Y.scale(beta);

    const bool plain = X.isConstantStride() && Y.isConstantStride();
    if (plain && X.getNumVectors() == 1) return applyToColumn(from, X, Y, alpha, beta, f);
    const bool clash = mayClash(X, Y);
    if (plain && !clash && onAligned_.is_null())
      return withValues(X, Y, [&](const ConstValues& x, const Values& y) { f(x, y, alpha, beta); });
    const MultiVector source(X, clash ? Teuchos::Copy : Teuchos::View);
    for (std::size_t c = 0; c < X.getNumVectors(); ++c)
      applyToColumn(from, *source.getVector(c), *Y.getVectorNonConst(c), alpha, beta, f);
  }

  /// Calls f(b, x) to improve one column of X. Collective; throws InputError.
  template <class F>
  void improve(const MultiVector& B, MultiVector& X, std::size_t column, const F& f) const {
    check(Space::RightHandSide, B, X);
    const auto b = B.getVector(column);
    const auto x = X.getVectorNonConst(column);
    if (onAligned_.is_null()) return withValues(*b, *x, f);
    MultiVector alignedB(onAligned_->getMap(), 1);
    align(Space::RightHandSide, *b, alignedB);
    align(Space::Solution, *x, *onAligned_);
    withValues(alignedB, *onAligned_, f);
    x->doImport(*onAligned_, *side(Space::Solution).fromAligned, Tpetra::INSERT);
  }

 private:
  using Import = Tpetra::Import<typename Map::local_ordinal_type, typename Map::global_ordinal_type,
                                typename Map::node_type>;

  struct Side {
    Teuchos::RCP<const Map> map;
    Teuchos::RCP<const Import> fromAligned;
    Teuchos::RCP<MultiVector> buffer;
  };

  const Side& side(Space space) const { return sides_[space == Space::Solution ? 0 : 1]; }
  const Side& otherSide(Space space) const { return sides_[space == Space::Solution ? 1 : 0]; }

  void check(Space from, const MultiVector& X, const MultiVector& Y) const {
    if (X.getNumVectors() != Y.getNumVectors())
      throw InputError(
          text("X has ", X.getNumVectors(), " columns, but Y has ", Y.getNumVectors()));
    if (comm_.any(static_cast<int>(X.getLocalLength()) != localSize(*side(from).map) ||
                  static_cast<int>(Y.getLocalLength()) != localSize(*otherSide(from).map)))
      throw InputError(text("X and Y have ", X.getGlobalLength(), " and ", Y.getGlobalLength(),
                            " rows, which do not lie like the matrix's ",
                            map(from)->getGlobalNumElements()));
  }

  void align(Space from, const MultiVector& X, MultiVector& aligned) const {
    aligned.doExport(X, *side(from).fromAligned, Tpetra::INSERT);
  }

  /// Calls f(x, y) for each column. Both have constant stride.
  template <class F>
  static void withValues(const MultiVector& X, MultiVector& Y, const F& f) {
    const auto own = Y.getLocalViewDevice(Tpetra::Access::ReadWrite);
    const auto y = staged(own);
    const auto x = staged(X.getLocalViewDevice(Tpetra::Access::ReadOnly));
    for (std::size_t c = 0; c < X.getNumVectors(); ++c)
      f(ConstValues::wrap(x.data() + c * x.stride(1), x.extent(0)),
        Values::wrap(y.data() + c * y.stride(1), y.extent(0)));
    if (static_cast<const void*>(y.data()) != own.data())
      Kokkos::deep_copy(
          own, Kokkos::create_mirror_view_and_copy(typename decltype(own)::memory_space(), y));
  }

  /// The view itself, or a copy in the cycle's memory space and in a type no wider than double.
  template <class View>
  static auto staged(const View& view) {
    if constexpr (sizeof(Scalar) > sizeof(double)) {
      const Kokkos::View<double**, Kokkos::LayoutLeft, typename View::device_type> rounded(
          "RegionMG", view.extent(0), view.extent(1));
      Kokkos::deep_copy(rounded, view);
      return Kokkos::create_mirror_view_and_copy(MemorySpace(), rounded);
    } else {
      return Kokkos::create_mirror_view_and_copy(MemorySpace(), view);
    }
  }

  template <class F>
  void applyToColumn(Space from, const MultiVector& X, MultiVector& Y, Scalar alpha, Scalar beta,
                     const F& f) const {
    if (onAligned_.is_null())
      return withValues(X, Y, [&](const ConstValues& x, const Values& y) { f(x, y, alpha, beta); });
    const Side& to = otherSide(from);
    align(from, X, *onAligned_);
    withValues(*onAligned_, *onAligned_,
               [&](const ConstValues& x, const Values& y) { f(x, y, 1, 0); });
    to.buffer->doImport(*onAligned_, *to.fromAligned, Tpetra::INSERT);
    Y.update(alpha, *to.buffer, beta);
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

  Communicator comm_;
  Side sides_[2];
  Teuchos::RCP<MultiVector> onAligned_;  ///< Null where all three maps are the same.
};

}  // namespace RegionMG::Details

#endif
