#ifndef REGIONMGFOREST_OCTREES_HPP
#define REGIONMGFOREST_OCTREES_HPP

#include "RegionMGForest_Leaves.hpp"

namespace RegionMG::Details::Adaptive {

/// p4est, which refines, balances and partitions the leaves. All calls are collective.
class Octrees {
 public:
  Octrees() = default;
  Octrees(const Octrees&) = delete;
  Octrees& operator=(const Octrees&) = delete;
  virtual ~Octrees() = default;

  /// The mesh must be one that Trees accepts.
  static std::unique_ptr<Octrees> make(const CoarseMesh& mesh, const Teuchos::Comm<int>& comm);

  /// p4est's limit in three dimensions, and that of our coordinates in two.
  static int deepestLevel(int dimension) { return dimension == 3 ? 18 : rootBits - 1; }

  /// There is one mark per local leaf.
  virtual void refine(const std::vector<char>& marks) = 0;

  /// Fills in the cells, the starts and the total.
  virtual void describe(Leaves& leaves) const = 0;
};

}  // namespace RegionMG::Details::Adaptive

#endif
