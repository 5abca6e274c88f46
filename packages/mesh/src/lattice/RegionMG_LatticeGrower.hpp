#ifndef REGIONMG_LATTICEGROWER_HPP
#define REGIONMG_LATTICEGROWER_HPP

#include <array>
#include <vector>

#include "RegionMG_FaceGrowth.hpp"
#include "RegionMG_Lattice.hpp"

namespace RegionMG::Details {

struct GrownLattice {
  Lattice lattice;
  /// The axes along which it stopped because it ran into itself, as around a ring.
  std::array<bool, 3> closes{};
};

/// Grows a lattice from one element, a whole layer at a time, until no face can advance. A face
/// stops at the boundary, at another group, and at a singular edge, where the elements beyond it
/// do not fit together as a layer.
class LatticeGrower {
 public:
  /// The groups may change between calls to grow().
  LatticeGrower(const std::vector<Element>& elements, std::size_t nodes,
                const Neighbours& neighbours, const std::vector<int>& groups);

  GrownLattice grow(int seed);

 private:
  struct Placed {
    int id;
    Ijk at;
  };

  /// Face 2a looks down axis a and face 2a + 1 looks up it.
  Advance advance(int face);
  /// Finds the element beyond a cell of a face, and records it and its far nodes in the new layer.
  bool stepAcross(const Placed& cell, int face);
  /// Adds a cell to every face that it lies on.
  void addCell(const Placed& cell);
  void addNode(const Placed& node);
  Lattice collect() const;

  const std::vector<Element>& elements_;
  const Neighbours& neighbours_;
  const std::vector<int>& groups_;

  std::vector<int> lastSeenIn_;  ///< For each node, the number of the last growth that held it
  std::vector<Ijk> position_;    ///< For each node, where it was then
  int growth_ = 0;

  int dimension_ = 3;
  int group_ = 0;
  Ijk lower_{}, upper_{};  ///< Of the nodes, with the seed's first corner at the origin
  std::vector<Placed> cells_, nodes_;
  std::array<std::vector<Placed>, 6> faces_;
  std::vector<Placed> layerCells_, layerNodes_;
};

}  // namespace RegionMG::Details

#endif
