#ifndef REGIONMG_HPP
#define REGIONMG_HPP

#include <string>

#include "RegionMG_Error.hpp"
#include "RegionMG_Factories.hpp"
#include "RegionMG_Parameters.hpp"
#include "RegionMG_RegionLayout.hpp"
#include "RegionMG_Smoothers.hpp"
#include "RegionMG_TpetraOperator.hpp"
#include "RegionMG_Version.hpp"

namespace RegionMG {

/// The preconditioner type for a Tpetra::CrsMatrix or Tpetra::Operator type.
template <class Matrix>
using PreconditionerFor =
    TpetraOperator<typename Matrix::scalar_type, typename Matrix::local_ordinal_type,
                   typename Matrix::global_ordinal_type, typename Matrix::node_type>;

/// Builds a preconditioner for A, whose mesh the layout describes. A is a Tpetra::CrsMatrix,
/// BlockCrsMatrix or other RowMatrix, or a Tpetra::Operator that is one. A call may name the
/// scalar, ordinal and Node types, as calls to MueLu do; those of A are taken in any case.
/// Collective; throws InputError.
template <class... Named, class Matrix>
Teuchos::RCP<PreconditionerFor<Matrix>> CreateTpetraPreconditioner(
    const Teuchos::RCP<Matrix>& A, const RegionLayout<typename Matrix::global_ordinal_type>& layout,
    const Teuchos::ParameterList& params = Teuchos::ParameterList()) {
  return Teuchos::rcp(new PreconditionerFor<Matrix>(A, layout, params));
}

/// Without a layout, the structure is found in the matrix, unless "grid: dimensions" gives it.
template <class... Named, class Matrix>
Teuchos::RCP<PreconditionerFor<Matrix>> CreateTpetraPreconditioner(
    const Teuchos::RCP<Matrix>& A,
    const Teuchos::ParameterList& params = Teuchos::ParameterList()) {
  return CreateTpetraPreconditioner(A, RegionLayout<typename Matrix::global_ordinal_type>(),
                                    params);
}

/// Takes the parameters from an XML file.
template <class... Named, class Matrix>
Teuchos::RCP<PreconditionerFor<Matrix>> CreateTpetraPreconditioner(const Teuchos::RCP<Matrix>& A,
                                                                   const std::string& xmlFile) {
  return Teuchos::rcp(new PreconditionerFor<Matrix>(A, xmlFile));
}

/// Updates M for new values of A, keeping its layout and parameters.
template <class... Named, class Matrix>
void ReuseTpetraPreconditioner(const Teuchos::RCP<Matrix>& A, PreconditionerFor<Matrix>& M) {
  M.reuse(A);
}

/// Makes Belos::SolverFactory know "RegionMG CG", for Tpetra's types. That solver takes the
/// parameters of Belos's CG. It is fused with the cycle when the problem's operator is the
/// preconditioner's systemOperator(), and is Belos's CG otherwise. Further calls do nothing.
void registerBelosSolvers();

}  // namespace RegionMG

#endif
