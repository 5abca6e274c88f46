#ifndef REGIONMG_ALGEBRAICCOARSENER_HPP
#define REGIONMG_ALGEBRAICCOARSENER_HPP

#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_CoarseLevel.hpp"
#include "RegionMG_NodeMatrix.hpp"

namespace RegionMG::Details {

/// The coarsening of the unstructured nodes of a level.
struct FreeCoarsening : AlgebraicCoarsening {
  std::string method;
  std::vector<std::string> notes;  ///< As in a CoarseLevel.

  /// Beside boxes: P over the skeleton, given its rows for the box nodes and the id of this rank's
  /// first coarse unstructured unknown. Collective.
  SparseMatrix prolongator(const Rows& boxRows, long long firstId, const Numbering& columns) const;
};

/// The sparse matrix of the next level, Q^T U P, in the largest blocks that its nodes allow. Q is P
/// unless it is given. Collective.
SparseMatrix coarseSparseMatrix(const SparseMatrix& U, const SparseMatrix& P, const SparseMatrix& Q,
                                const Skeleton& coarse, double noise);

/// Coarsens what stencils do not. Its modes lie at the places of a level's region vector, and its
/// calls are collective.
class AlgebraicCoarsener {
 public:
  /// Makes a level without boxes from all rows of A, and replaces the modes by that level's.
  CoarseLevel coarsenAll(const RegionMatrix& A, const AlgebraicSettings& settings,
                         NearNullSpace& modes);

  /// A must have a sparse part.
  FreeCoarsening coarsenBesideBoxes(const RegionMatrix& A, const AlgebraicSettings& settings,
                                    const NearNullSpace& modes);

 private:
  std::vector<int> equationsOf(const Communicator& comm, const UnstructuredNodes& nodes) const;

  /// Coarsens the free rows by one of our own methods, and remembers their equations.
  FreeCoarsening coarsenFree(const RegionMatrix& A, NodeMatrix rows, bool besideBoxes,
                             const AlgebraicSettings& settings);

  void moveToFewerRanks(const Communicator& comm, FreeCoarsening& coarse);

  CoarseLevel askFactory(const RegionMatrix& A, const AlgebraicSettings& settings,
                         NearNullSpace& modes);

  std::optional<bool> autoWasClassical_;
  int levels_ = 0;  ///< Those that it has made.
  bool belowBoxes_ = false;
  bool classical_ = false;      ///< How the newest level was made.
  std::vector<int> equations_;  ///< Of its unstructured unknowns, as in an AlgebraicCoarsening.
  long long group_ = 1;         ///< One rank in this many holds rows.
};

}  // namespace RegionMG::Details

#endif
