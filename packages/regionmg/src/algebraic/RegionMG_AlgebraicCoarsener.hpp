#ifndef REGIONMG_ALGEBRAICCOARSENER_HPP
#define REGIONMG_ALGEBRAICCOARSENER_HPP

#include <functional>

#include "RegionMG_AlgebraicChoice.hpp"
#include "RegionMG_CoarseLevel.hpp"
#include "RegionMG_NearNullSpace.hpp"

namespace RegionMG::Details {

/// The coarsening of the unstructured nodes of a level that keeps its boxes.
struct FreeCoarsening {
  UnstructuredNodes nodes;  ///< The coarse ones.
  NearNullSpace modes;      ///< At their unknowns.
  std::string method;
  std::vector<std::string> notes;  ///< As in a CoarseLevel.
  std::vector<char> coarsePoints;  ///< As in a LevelPlan.
  /// P over the skeleton, given its rows for the box nodes and the id of this rank's first coarse
  /// unstructured unknown. Collective.
  std::function<SparseMatrix(Rows boxRows, long long firstId, const Numbering& columns)>
      prolongator;
};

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
  NodeMatrix withEquations(const SparseMatrix& matrix, const UnstructuredNodes& nodes,
                           int fixedNodes) const;

  /// Coarsens the free rows by one of our own methods, and remembers their equations.
  FreeCoarsening coarsenFree(const RegionMatrix& A, NodeMatrix rows,
                             const AlgebraicSettings& settings, const NearNullSpace& modes);

  /// Thins out the ranks that hold rows. Returns false if the new level is not worth making.
  bool chooseRanks(const RegionMatrix& A, long long coarseRows, int leastRowsPerRank);
  void moveToFewerRanks(const Communicator& comm, FreeCoarsening& coarse);

  CoarseLevel askFactory(const RegionMatrix& A, const AlgebraicSettings& settings,
                         NearNullSpace& modes);

  AlgebraicChoice choice_;
  bool belowBoxes_ = false;
  bool classical_ = false;      ///< How the newest level was made.
  std::vector<int> equations_;  ///< Of its unstructured unknowns, as in CoarseUnknowns.
  long long group_ = 1;         ///< One rank in this many holds rows.
};

}  // namespace RegionMG::Details

#endif
