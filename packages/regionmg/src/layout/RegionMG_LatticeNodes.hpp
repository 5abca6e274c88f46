#ifndef REGIONMG_LATTICENODES_HPP
#define REGIONMG_LATTICENODES_HPP

#include "RegionMG_Motion.hpp"

namespace RegionMG::Details {

/// A node at its indices in a lattice. Any rank may list it, in any order.
struct LatticeNode {
  Motion::Point at;
  int region;
  long long id;
};

/// What every rank knows of a lattice.
struct LatticeOutline {
  Span span = {};
  long long nodes = 0;
  double meanRank = 0;    ///< Of the ranks that list its nodes.
  unsigned periodic = 0;  ///< One bit per axis.
};

/// Measures the lattices, of which only the periodic axes are known, and turns each so that it
/// starts at the origin and its indices follow the order of the list as far as they can.
/// Collective.
void outlineLattices(const Communicator& comm, std::vector<LatticeNode>& nodes,
                     std::vector<LatticeOutline>& lattices);

/// Repeats the first layer of each periodic axis after the last, so that the ring closes in a
/// shared seam. Collective.
void closeRings(const Communicator& comm, std::vector<LatticeNode>& nodes,
                std::vector<LatticeOutline>& lattices);

}  // namespace RegionMG::Details

#endif
