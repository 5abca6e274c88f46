#include "RegionMG_TpetraInputs.hpp"

#include <Tpetra_BlockCrsMatrix.hpp>
#include <Tpetra_BlockCrsMatrix_Helpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#ifdef REGIONMG_HAVE_XPETRA
#include <Xpetra_TpetraMultiVector.hpp>
#endif

#include "RegionMG_Instantiations.hpp"
#include "RegionMG_TrilinosVersions.hpp"

namespace RegionMG::Details {
namespace {

using Teuchos::RCP;

/// Whether the entry is an RCP to T, const or not.
template <class T, class Base>
bool readPointer(const Teuchos::ParameterEntry& entry, RCP<const Base>& pointer) {
  if (entry.isType<RCP<T>>()) {
    pointer = Teuchos::getValue<RCP<T>>(entry);
  } else if (entry.isType<RCP<const T>>()) {
    pointer = Teuchos::getValue<RCP<const T>>(entry);
  } else {
    return false;
  }
  return true;
}

}  // namespace

const Teuchos::ParameterEntry* findUserData(const Teuchos::ParameterList& list, const char* name) {
  const auto inSublist = [&](const char* sublist) {
    return list.isSublist(sublist) ? list.sublist(sublist).getEntryPtr(name) : nullptr;
  };
  for (const auto* entry : {inSublist("user data"), list.getEntryPtr(name), inSublist("level 0")})
    if (entry != nullptr) return entry;
  return nullptr;
}

template <class SC, class LO, class GO, class NO>
auto TpetraInputs<SC, LO, GO, NO>::entriesOf(const RCP<const RowMatrix>& A) -> RCP<const Matrix> {
  if (auto same = Teuchos::rcp_dynamic_cast<const Matrix>(A); !same.is_null()) return same;
  if (const auto* blocks = dynamic_cast<const Tpetra::BlockCrsMatrix<SC, LO, GO, NO>*>(A.get()))
    return Tpetra::convertToCrsMatrix(*blocks);

  const LO rows = localSize(*A->getRowMap());
  Teuchos::Array<std::size_t> lengths(rows);
  std::size_t longest = 0;
  for (LO row = 0; row < rows; ++row) {
    lengths[row] = A->getNumEntriesInLocalRow(row);
    longest = std::max(longest, lengths[row]);
  }
  const auto copy = Teuchos::rcp(new Matrix(A->getRowMap(), A->getColMap(), lengths()));
  typename RowMatrix::nonconst_local_inds_host_view_type columns("RegionMG", longest);
  typename RowMatrix::nonconst_values_host_view_type values("RegionMG", longest);
  for (LO row = 0; row < rows; ++row) {
    std::size_t count = 0;
    A->getLocalRowCopy(row, columns, values, count);
    copy->insertLocalValues(row, static_cast<LO>(count), values.data(), columns.data());
  }
  copy->fillComplete(A->getDomainMap(), A->getRangeMap());
  return copy;
}

template <class SC, class LO, class GO, class NO>
int TpetraInputs<SC, LO, GO, NO>::blockSizeOf(const RowMatrix& A) {
  const auto* blocks = dynamic_cast<const Tpetra::BlockCrsMatrix<SC, LO, GO, NO>*>(&A);
  return blocks == nullptr ? 1 : static_cast<int>(blocks->getBlockSize());
}

template <class SC, class LO, class GO, class NO>
bool TpetraInputs<SC, LO, GO, NO>::readVectors(const Teuchos::ParameterEntry& entry,
                                               RCP<const MultiVector>& vectors) {
#ifdef REGIONMG_HAVE_XPETRA
  using Wrapper = Xpetra::TpetraMultiVector<SC, LO, GO, NO>;
  using Abstract = Xpetra::MultiVector<SC, LO, GO, NO>;
  if (RCP<const Abstract> wrapped;
      readPointer<Abstract>(entry, wrapped) || readPointer<Wrapper>(entry, wrapped)) {
    const auto* wrapper = dynamic_cast<const Wrapper*>(wrapped.get());
    if (wrapper != nullptr) vectors = wrapper->getTpetra_MultiVector();
    return wrapper != nullptr || wrapped.is_null();
  }
#endif
  return readPointer<MultiVector>(entry, vectors) ||
         readPointer<Tpetra::Vector<SC, LO, GO, NO>>(entry, vectors);
}

}  // namespace RegionMG::Details

TPETRA_ETI_MANGLING_TYPEDEFS()

#define REGIONMG_WITH_TYPES(SC, LO, GO, NO) \
  template struct RegionMG::Details::TpetraInputs<SC, LO, GO, NO>;
REGIONMG_FOR_ALL_TYPES
