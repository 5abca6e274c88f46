#ifndef REGIONMG_REGIONMATRIX_HPP
#define REGIONMG_REGIONMATRIX_HPP

#include <optional>

#include "RegionMG_LevelParts.hpp"
#include "RegionMG_SiteList.hpp"
#include "RegionMG_Skeleton.hpp"
#include "RegionMG_SparseOperator.hpp"
#include "RegionMG_StencilProduct.hpp"

namespace RegionMG::Details {

/// A level's matrix as one sparse matrix, with a row for each primary copy's unknowns and then
/// for each unstructured unknown.
struct AssembledMatrix {
  SparseMatrix matrix;
  std::vector<int> places;  ///< Of each row, in a region vector.
  UnstructuredNodes nodes;
};

/// A level's operator, A = Psi [A] Psi^T + U: stencils in boxes, and one sparse matrix over the
/// skeleton that holds U and the rows of unstructured regions.
///
/// A solution is equal in all copies of a node. A right-hand side or residual is the sum of its
/// copies. So products and transfers need no exchange between boxes; only smoothers do.
class RegionMatrix final : public LevelOperator {
 public:
  /// U's rows and columns are the skeleton's unknowns. With `exactU`, its couplings keep 64 bits
  /// whatever the precision. Collective.
  RegionMatrix(Communicator comm, StencilMatrix stencil, Skeleton skeleton, SparseMatrix U,
               bool exactU = false);

  const Communicator& comm() const { return comm_; }
  const StencilMatrix& stencil() const { return stencil_; }
  const Grid& grid() const { return stencil_.grid(); }
  int equations() const { return stencil_.format().equations; }
  Precision precision() const { return stencil_.format().precision; }

  /// Counts over all ranks.
  long long rows() const { return rows_; }
  long long boxRows() const { return boxRows_; }
  int localRows() const { return localRows_; }

  /// The bytes in which the cycle holds each entry of a sparse matrix of this level.
  std::size_t coefBytesOf(const SparseMatrix& M) const;

  int vectorLength() const { return vectorLength_; }
  Values makeVector() const {
    return {static_cast<std::size_t>(vectorLength_), realBytes(precision())};
  }

  /// The unstructured unknowns of a region vector.
  template <class V>
  V unstructuredPart(const V& vector) const {
    const int first = grid().vectorLength(equations());
    return vector.part(first, vectorLength_ - first);
  }

  void residual(const ConstValues& b, const Values& x, const Values& r) const override;

  /// The same with other stencils for the same boxes.
  void residual(const StencilMatrix& stencil, const ConstValues& b, const ConstValues& x,
                const Values& r) const;

  /// q = A p, with these stencils or others for the same boxes.
  Energy multiply(const StencilMatrix& stencil, const ConstValues& p, const Values& q) const;

  /// Moves what the other copies hold into the primary ones.
  void sumIntoPrimaries(const Values& r) const { exchange_.addBack(r, r); }

  /// All copies take their primary's value.
  void spreadPrimaries(const Values& x) const { exchange_.spread(x, x); }

  const SiteList& skeletonSites() const { return sites_; }

  /// Null where U is zero.
  const SparseOperator* sparse() const { return sparse_ ? &*sparse_ : nullptr; }

  std::size_t bytes() const override;

  /// What follows serves setup, and is gone after finishSetup().
  const Skeleton& skeleton() const { return *skeleton_; }
  const SparseMatrix& U() const { return U_; }

  /// Built on first use. Collective.
  const AssembledMatrix& assembled() const;

  void finishSetup();

 private:
  Communicator comm_;
  StencilMatrix stencil_;
  std::optional<Skeleton> skeleton_;
  SparseMatrix U_;
  SiteList sites_;
  Exchange exchange_;
  std::optional<SparseOperator> sparse_;
  mutable std::optional<AssembledMatrix> assembled_;
  int vectorLength_;
  int localRows_;
  long long rows_;
  long long boxRows_;
};

}  // namespace RegionMG::Details

#endif
