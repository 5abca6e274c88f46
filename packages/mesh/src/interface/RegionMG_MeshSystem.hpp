#ifndef REGIONMG_MESHSYSTEM_HPP
#define REGIONMG_MESHSYSTEM_HPP

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include "RegionMG_MeshPart.hpp"
#include "RegionMG_Physics.hpp"

namespace RegionMG {

/// A x = b, with what CreateTpetraPreconditioner takes beside A.
struct MeshSystem {
  Teuchos::RCP<Tpetra::CrsMatrix<double>> A;
  Teuchos::RCP<Tpetra::Vector<double>> b;
  /// One row per node and one column per dimension.
  Teuchos::RCP<Tpetra::MultiVector<double>> coordinates;
  RegionLayout<Tpetra::Map<>::global_ordinal_type> layout;
  /// For elasticity, "number of equations" and the "Coordinates" in "user data".
  Teuchos::ParameterList parameters;
};

/// Assembles with first-order elements. A fixed node keeps its rows, with only their diagonal, and
/// its columns move to b, so A is symmetric positive definite. Collective; throws InputError.
MeshSystem assembleSystem(const MeshPart& part, const Physics& physics,
                          const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

}  // namespace RegionMG

#endif
