#ifndef REGIONMG_SPARSEMATRIX_HPP
#define REGIONMG_SPARSEMATRIX_HPP

#include <Tpetra_CrsMatrix_fwd.hpp>

#include "RegionMG_Plan.hpp"
#include "RegionMG_Rows.hpp"

namespace RegionMG::Details {

using TpetraMatrix = Tpetra::CrsMatrix<double>;

/// A Tpetra matrix for setup, whose rows and columns are numbered rank by rank. It keeps Tpetra's
/// headers out of the code that uses it. A default one stands for zero. Copies share storage.
class SparseMatrix {
 public:
  /// This rank's rows, on the host.
  struct Local {
    std::vector<std::size_t> start;
    const int* column = nullptr;
    const double* value = nullptr;
    std::vector<long long> columnId;  ///< Per local column.
    std::vector<Ref> columnOwner;     ///< Per local column: its rank, and its index there.

    int rows() const { return static_cast<int>(start.size()) - 1; }
  };

  SparseMatrix() = default;
  SparseMatrix(const Communicator& comm, const Rows& rows, const Numbering& columns);
  SparseMatrix(const Communicator& comm, const Teuchos::RCP<const TpetraMatrix>& matrix);

  explicit operator bool() const { return data_ != nullptr; }
  const Communicator& comm() const;
  const Local& local() const;
  const Teuchos::RCP<const TpetraMatrix>& tpetra() const;

  /// Whether Tpetra's row and domain maps number their entries rank by rank from zero, with this
  /// rank's rows as given.
  static bool isNumberedByRank(const TpetraMatrix& matrix, int rows);

  /// The size of this rank's share of the domain.
  int ownedColumns() const;

  /// valueOf(index) for every local column, evaluated by the column's owner. Collective.
  template <class F>
  auto columnValues(const F& valueOf) const {
    const auto ghosts = ghostPlan().fetch(valueOf);
    const std::vector<Ref>& owners = local().columnOwner;
    std::decay_t<decltype(ghosts)> values(owners.size());
    const int rank = comm().rank();
    for (std::size_t c = 0, next = 0; c < owners.size(); ++c)
      values[c] = owners[c].rank == rank ? valueOf(owners[c].index) : ghosts[next++];
    return values;
  }

  /// The plan that wants the local columns of other ranks, in order.
  const Plan& ghostPlan() const;

  /// (I - step F) T, where F has this matrix's pattern and the given values, less their zeros.
  SparseMatrix relax(const std::vector<double>& values, double step, const SparseMatrix& T) const;

  /// A B, where this is A.
  SparseMatrix times(const SparseMatrix& B) const;

  /// P^T A P, where this is A.
  SparseMatrix galerkin(const SparseMatrix& P) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace RegionMG::Details

#endif
