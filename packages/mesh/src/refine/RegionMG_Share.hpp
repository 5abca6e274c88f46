#ifndef REGIONMG_SHARE_HPP
#define REGIONMG_SHARE_HPP

#include <vector>

#include "RegionMG_Lattice.hpp"

namespace RegionMG::Details {

/// A box of a refined lattice, between two corner nodes.
struct LatticePiece {
  int lattice;
  Ijk lower;
  Ijk upper;
};

/// What one rank, or a range of ranks, works on.
struct Share {
  std::vector<LatticePiece> pieces;
  std::vector<int> unstructured;  ///< Elements of the unrefined mesh
};

/// Splits the whole mesh among the ranks by recursive bisection, following only the half that holds
/// `rank`. Lattices are cut only where whole ones cannot give balance.
class ShareFinder {
 public:
  ShareFinder(const Mesh& mesh, const std::vector<Lattice>& lattices, int subdivisions,
              bool wholeRegions);

  Share shareOf(int rank, int ranks, std::vector<int> unstructured) const;

 private:
  /// Moves about `lowRanks` ranks' worth of work out of `high`, which `ranks` ranks share.
  Share splitOff(Share& high, int lowRanks, int ranks) const;
  void sortAlongWidestAxis(Share& share) const;

  double weightOf(int element) const;
  Point centreOf(const LatticePiece& piece) const;
  Point centreOf(int element) const;

  const Mesh& mesh_;
  const std::vector<Lattice>& lattices_;
  int subdivisions_;
  bool wholeRegions_;
};

}  // namespace RegionMG::Details

#endif
