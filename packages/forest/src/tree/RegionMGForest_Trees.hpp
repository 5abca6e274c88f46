#ifndef REGIONMGFOREST_TREES_HPP
#define REGIONMGFOREST_TREES_HPP

#include <optional>

#include "RegionMGForest_Geometry.hpp"

namespace RegionMG::Details::Adaptive {

/// How the trees meet. A tree has 3^dimension parts: its corners, edges, sides and inside. Digit a
/// of a part's number is 0 at the low end of axis a, 2 at the high end and 1 between.
class Trees {
 public:
  /// Throws InputError.
  explicit Trees(const CoarseMesh& mesh);

  int dimension() const { return dimension_; }
  int count() const { return static_cast<int>(sideIds_.size()); }
  const Geometry& geometry() const { return geometry_; }

  /// The same place in the first tree that has it.
  Key canonical(const Key& key) const {
    const int part = partOf(key);
    return part == inside_ ? key : carry(parts_[key.tree * partCount_ + part].first, key, part);
  }

  /// A number below partsOfAll() for the part in which a place lies.
  int globalPart(const Key& key) const { return key.tree * partCount_ + partOf(key); }
  int partsOfAll() const { return static_cast<int>(parts_.size()); }

  /// How many cells would touch a place if all trees were refined to a level.
  int cellsAround(const Key& key, int level) const;

  /// The cell of the same level across a side, in a frame that agrees along the side. None at the
  /// boundary.
  std::optional<CellSide> across(const CellSide& side) const;

  int sideId(int tree, int side) const { return sideIds_[tree][side]; }

 private:
  /// Carries a part into another tree: where its lowest corner is, and where its axes point.
  struct Link {
    int tree = -1;
    std::uint8_t corner = 0;
    std::array<std::uint8_t, 3> axis = {};
  };
  struct Part {
    Link first;
    Link other;  ///< Of a side: to the tree across.
    int trees = 1;
  };

  int partOf(const Key& key) const {
    int part = 0;
    for (int a = dimension_ - 1; a >= 0; --a)
      part = 3 * part + (key.at[a] > 0 ? 1 : 0) + (key.at[a] == rootLength ? 1 : 0);
    return part;
  }
  static Key carry(const Link& link, const Key& key, int part);
  Link link(const CoarseMesh& mesh, int tree, int part, int target) const;
  void join(const CoarseMesh& mesh);

  int dimension_;
  Geometry geometry_;
  int partCount_;
  int inside_;
  std::vector<Part> parts_;
  std::vector<std::array<int, 6>> sideIds_;
};

}  // namespace RegionMG::Details::Adaptive

#endif
