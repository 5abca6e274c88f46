#ifndef REGIONMG_FRAMES_HPP
#define REGIONMG_FRAMES_HPP

#include "RegionMG_Motion.hpp"

/// Gives lattices that touch common indices. A lattice is named by a rank and its number there.
namespace RegionMG::Details {

/// Two lattices side by side.
struct FrameLink {
  int lattice;
  Ref other;
  Motion toOther;
  int detours;  ///< 1 if another way to the other lattice is to be preferred.
};

/// Where a lattice lies in the indices of its region's first lattice, the root.
struct Frame {
  bool rootIsSheet;
  Ref root;
  int detours;
  Motion toRoot;

  bool operator<(const Frame& other) const {
    return std::tie(rootIsSheet, root, detours) <
           std::tie(other.rootIsSheet, other.root, other.detours);
  }
};

/// Tells both lattices of a link. The motion leads from the second's indices to the first's.
inline void addLink(Mail<FrameLink>& mail, const Ref& first, const Ref& second,
                    const Motion& motion, int detours) {
  mail[first.rank].push_back({first.index, second, motion.inverse(), detours});
  mail[second.rank].push_back({second.index, first, motion, detours});
}

/// Each of this rank's lattices takes the best frame that a neighbour offers, until none improves.
/// Collective.
void spreadFrames(const Communicator& comm, const std::vector<FrameLink>& links,
                  std::vector<Frame>& frames);

}  // namespace RegionMG::Details

#endif
