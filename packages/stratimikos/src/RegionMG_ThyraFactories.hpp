#ifndef REGIONMG_THYRAFACTORIES_HPP
#define REGIONMG_THYRAFACTORIES_HPP

#include <TpetraCore_ETIHelperMacros.h>

#include <Teuchos_AbstractFactory.hpp>
#include <Thyra_LinearOpWithSolveFactoryBase.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>
#include <Thyra_TpetraLinearOp.hpp>

#include "RegionMG_Error.hpp"

namespace RegionMG::Details {

using ThyraOperator = Thyra::LinearOpBase<double>;
using ThyraSource = Thyra::LinearOpSourceBase<double>;
using ThyraPreconditioner = Thyra::PreconditionerBase<double>;
using PreconditionerFactory = Thyra::PreconditionerFactoryBase<double>;
using SolverFactory = Thyra::LinearOpWithSolveFactoryBase<double>;

/// What Stratimikos makes a "Preconditioner Type" from.
Teuchos::RCP<const Teuchos::AbstractFactory<PreconditionerFactory>> preconditionerStrategy();

/// What Stratimikos makes a "Linear Solver Type" from.
Teuchos::RCP<const Teuchos::AbstractFactory<SolverFactory>> solverStrategy();

TPETRA_ETI_MANGLING_TYPEDEFS()

/// If A wraps a Tpetra::Operator of any enabled types, calls f with the Thyra::TpetraLinearOp and
/// returns true.
template <class F>
bool visitTpetra(const ThyraOperator* A, const F& f) {
#define REGIONMG_VISIT(LO, GO, NO)                                                               \
  if (const auto* wrapper = dynamic_cast<const Thyra::TpetraLinearOp<double, LO, GO, NO>*>(A)) { \
    f(*wrapper);                                                                                 \
    return true;                                                                                 \
  }
  TPETRA_INSTANTIATE_LGN(REGIONMG_VISIT)
#undef REGIONMG_VISIT
  return false;
}

inline bool wrapsTpetra(const ThyraSource& source) {
  return visitTpetra(source.getOp().get(), [](const auto& /*wrapper*/) {});
}

/// visitTpetra() for the source's operator. Throws InputError if it is of another kind.
template <class F>
void withTpetra(const Teuchos::RCP<const ThyraSource>& source, const F& f) {
  const Teuchos::RCP<const ThyraOperator> A = source.is_null() ? Teuchos::null : source->getOp();
  if (!visitTpetra(A.get(), f))
    throw InputError("RegionMG needs a Thyra operator that wraps a Tpetra::CrsMatrix, but got " +
                     (A.is_null() ? "a null pointer" : A->description()));
}

}  // namespace RegionMG::Details

#endif
