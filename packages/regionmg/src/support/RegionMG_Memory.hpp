#ifndef REGIONMG_MEMORY_HPP
#define REGIONMG_MEMORY_HPP

namespace RegionMG::Details {

/// The bytes that this process may count on: its share of the host's or the container's memory,
/// or what its own limits (ulimit -v and -d) leave, where that is less.
double memoryAtHand(int ranksOnHost);

}  // namespace RegionMG::Details

#endif
