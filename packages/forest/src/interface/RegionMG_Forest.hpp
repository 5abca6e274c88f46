#ifndef REGIONMG_FOREST_HPP
#define REGIONMG_FOREST_HPP

#include <Teuchos_RCP.hpp>
#include <iosfwd>
#include <memory>

#include "RegionMG_CoarseMesh.hpp"
#include "RegionMG_Error.hpp"

namespace Teuchos {
template <class Ordinal>
class Comm;
}

namespace RegionMG {

namespace Details::Adaptive {
class Octrees;
struct Leaves;
}  // namespace Details::Adaptive

/// A leaf of a forest.
struct ForestCell {
  int tree;  ///< Its root, as an index into CoarseMesh::cells.
  int level;
  Point centre;
  std::array<Point, 8> corners;  ///< In the order of CoarseMesh::cells.
};

/// How evenly the first-child rule spreads the cells of all levels over some number of ranks.
struct PartitionModel {
  struct Level {
    long long cells = 0;
    long long work = 0;    ///< The cells of the rank that has most.
    long long ghosts = 0;  ///< The cells whose parent is on another rank.
  };

  int ranks = 0;
  std::vector<Level> levels;      ///< The coarsest first.
  long long work = 0;             ///< W: the sum over the levels.
  double efficiency = 0;          ///< A rank's even share of all cells, over W.
  double communicationRatio = 0;  ///< Ghosts over all cells that have a parent.
};

std::ostream& operator<<(std::ostream& out, const PartitionModel& model);

/// Quadtrees or octrees whose leaves differ by at most one level wherever they touch. The ranks
/// hold equal stretches of the leaves along the Z curve. Whatever is collective throws InputError
/// on every rank together.
class Forest {
 public:
  /// Collective.
  Forest(const CoarseMesh& mesh, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);
  Forest(Forest&& other) noexcept;
  Forest& operator=(Forest&& other) noexcept;
  ~Forest();

  int dimension() const;
  int levels() const;
  long long globalCells() const;
  int localCells() const;

  /// One of this rank's leaves.
  ForestCell cell(int index) const;

  /// Splits the marked leaves and those that balance requires, and deals them out anew. Collective.
  void refine(const std::function<bool(const ForestCell&)>& marker);
  void refineUniformly(int times = 1);

  /// Marks that fraction of all leaves whose indicators are largest, and those that tie with the
  /// last of them. There is one indicator per local cell. Collective.
  void refineLargest(const std::vector<double>& indicators, double fraction);

  /// For any number of ranks, whatever the number that runs. Collective.
  PartitionModel partitionModel(int ranks) const;

 private:
  friend class ForestSystem;

  void refineMarked(const std::vector<char>& marks);

  std::unique_ptr<Details::Adaptive::Octrees> octrees_;
  std::shared_ptr<const Details::Adaptive::Leaves> leaves_;
};

}  // namespace RegionMG

#endif
