#ifndef REGIONMG_SYSTEMOPERATOR_HPP
#define REGIONMG_SYSTEMOPERATOR_HPP

#include "RegionMG_TpetraOperator.hpp"

namespace RegionMG::Details {

class Multigrid;
struct CgControl;
struct CgResult;

/// What TpetraOperator::systemOperator() returns, as the fast path sees it.
template <class SC, class LO, class GO, class NO>
class SystemOperator : public Tpetra::Operator<SC, LO, GO, NO> {
 public:
  using MultiVector = Tpetra::MultiVector<SC, LO, GO, NO>;

  /// Whether M is the preconditioner that this operator came from.
  virtual bool belongsTo(const Tpetra::Operator<SC, LO, GO, NO>& M) const = 0;

  /// Improves one column of X in A X = B by the fused CG. Collective; throws InputError.
  virtual CgResult solve(const MultiVector& B, MultiVector& X, std::size_t column,
                         const CgControl& control) const = 0;

  virtual const Multigrid& multigrid() const = 0;
};

/// The core of M, with its system prepared. It lives as long as M. Collective.
template <class SC, class LO, class GO, class NO>
const Multigrid& multigridOf(const TpetraOperator<SC, LO, GO, NO>& M) {
  return dynamic_cast<const SystemOperator<SC, LO, GO, NO>&>(*M.systemOperator()).multigrid();
}

}  // namespace RegionMG::Details

#endif
