#ifndef REGIONMG_TPETRAINPUTS_HPP
#define REGIONMG_TPETRAINPUTS_HPP

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_RowMatrix_fwd.hpp>

namespace RegionMG::Details {

/// The entry "Coordinates" or "Nullspace" from "user data", the list itself or "level 0", in this
/// order. Null if there is none.
const Teuchos::ParameterEntry* findUserData(const Teuchos::ParameterList& list, const char* name);

/// Brings the kinds of matrices and vectors that users hand over to one kind of each.
template <class SC, class LO, class GO, class NO>
struct TpetraInputs {
  using RowMatrix = Tpetra::RowMatrix<SC, LO, GO, NO>;
  using Matrix = Tpetra::CrsMatrix<SC, LO, GO, NO>;
  using MultiVector = Tpetra::MultiVector<SC, LO, GO, NO>;

  /// A fill-complete matrix itself if it is a CrsMatrix, or else a copy with a row per unknown.
  /// Collective.
  static Teuchos::RCP<const Matrix> entriesOf(const Teuchos::RCP<const RowMatrix>& A);

  /// That of a BlockCrsMatrix; 1 for any other.
  static int blockSizeOf(const RowMatrix& A);

  /// Takes the Tpetra or Xpetra vectors that the entry points to, which may be null. Returns false
  /// if it is of another type.
  static bool readVectors(const Teuchos::ParameterEntry& entry,
                          Teuchos::RCP<const MultiVector>& vectors);
};

}  // namespace RegionMG::Details

#endif
