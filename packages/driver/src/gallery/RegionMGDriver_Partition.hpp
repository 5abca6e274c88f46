#ifndef REGIONMGDRIVER_PARTITION_HPP
#define REGIONMGDRIVER_PARTITION_HPP

#include <vector>

#include "RegionMGDriver_System.hpp"

namespace RegionMG::Driver {

/// One rank's piece of a region, in the indices of the whole lattice.
struct Piece {
  int region = 0;
  Index origin = {0, 0, 0};  ///< The region's lower corner.
  Range box;                 ///< With the seams that the region shares.
  Range owned;               ///< The rows it holds: a seam's go to the region above. May be empty.
};

/// Cuts a lattice evenly into regions with shared seams and returns one rank's pieces. Ranks get
/// whole regions while there are enough; otherwise a region is cut into boxes that abut.
/// Throws InputError if an axis is too short for its regions.
std::vector<Piece> partitionLattice(const Lattice& lattice, const Index& regions, int rank,
                                    int ranks);

/// One rank's boxes of several parts of the same shape. Where each part can have as many ranks as
/// the others, or nearly so, they cut it into compact boxes. Otherwise all parts' layers along z
/// are dealt out in equal runs, which leaves parts whole if the ranks divide their number.
std::vector<PartBox> partitionParts(const Lattice& lattice, int parts, int rank, int ranks);

}  // namespace RegionMG::Driver

#endif
