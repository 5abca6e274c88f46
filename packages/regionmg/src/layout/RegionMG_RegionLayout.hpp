#ifndef REGIONMG_REGIONLAYOUT_HPP
#define REGIONMG_REGIONLAYOUT_HPP

#include <array>
#include <limits>
#include <utility>
#include <vector>

namespace RegionMG {

/// Says which nodes of a mesh form lattices. Each rank lists what it knows; a box is stored and
/// worked on by the rank that lists it, whoever owns its rows.
///
/// Unknown c of node n is row n * equations + c, counted from the map's index base. A node listed
/// in several regions lies on a shared seam. Rows in no region are unstructured. Mistakes are
/// reported when the preconditioner is built, so that every rank hears of them.
template <class GlobalOrdinal>
class RegionLayout {
 public:
  /// Stands in a box where its lattice has no node.
  static constexpr GlobalOrdinal noNode = std::numeric_limits<GlobalOrdinal>::max();

  struct Box {
    int region;
    std::array<int, 3> lower;
    std::array<int, 3> upper;
    std::vector<GlobalOrdinal> nodes;
  };

  struct Unstructured {
    int region;
    std::vector<GlobalOrdinal> nodes;
  };

  /// Adds a rectangular piece of a structured region. The corners are inclusive, in the region's
  /// own i, j, k indices, and the nodes are listed with i fastest. The pieces of one region may
  /// abut or overlap.
  void addBox(int region, const std::array<int, 3>& lower, const std::array<int, 3>& upper,
              std::vector<GlobalOrdinal> nodes) {
    boxes_.push_back({region, lower, upper, std::move(nodes)});
  }

  /// Adds nodes, in any order, to an unstructured region.
  void addUnstructured(int region, std::vector<GlobalOrdinal> nodes) {
    unstructured_.push_back({region, std::move(nodes)});
  }

  const std::vector<Box>& boxes() const { return boxes_; }
  const std::vector<Unstructured>& unstructured() const { return unstructured_; }

 private:
  std::vector<Box> boxes_;
  std::vector<Unstructured> unstructured_;
};

}  // namespace RegionMG

#endif
