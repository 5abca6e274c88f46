#ifndef REGIONMG_REFINEDSHARE_HPP
#define REGIONMG_REFINEDSHARE_HPP

#include <vector>

#include "RegionMG_FixedEntities.hpp"
#include "RegionMG_Share.hpp"

namespace RegionMG::Details {

/// The cells of one rank's share, on nodes that it has numbered for itself: box by box with i
/// fastest, and then the rest.
struct RefinedShare {
  /// A node that another rank may hold too.
  struct Exposed {
    NodeKey key;
    int node;
  };

  std::vector<Point> points;
  std::vector<char> fixed;
  int nodesInBoxes = 0;
  std::vector<Exposed> exposed;
  std::vector<int> nodeOfVertex;  ///< For each point of the unrefined mesh, or -1

  std::vector<Element> cells;
  std::vector<int> parents;

  std::vector<std::vector<int>> nodesOfPiece;  ///< With i fastest
  std::vector<int> unstructuredNodes;
};

RefinedShare refineShare(const Mesh& mesh, const std::vector<Lattice>& lattices, const Share& share,
                         const FixedEntities& fixed, int subdivisions);

}  // namespace RegionMG::Details

#endif
