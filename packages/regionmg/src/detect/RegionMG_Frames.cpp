#include "RegionMG_Frames.hpp"

#include <cstdlib>

#include "RegionMG_Plan.hpp"

namespace RegionMG::Details {

void spreadFrames(const Communicator& comm, const std::vector<FrameLink>& links,
                  std::vector<Frame>& frames) {
  // Indices stay far enough from an int's end for one more lattice to be added.
  constexpr int farthest = 1 << 28;
  std::vector<Ref> others;
  others.reserve(links.size());
  for (const FrameLink& link : links) others.push_back(link.other);
  const Plan plan(comm, others);
  for (bool changed = true; comm.any(changed);) {
    changed = false;
    std::vector<Frame> offers = plan.fetch([&](int l) { return frames[l]; });
    for (std::size_t n = 0; n < links.size(); ++n) {
      Frame& offer = offers[n];
      offer.detours += links[n].detours;
      offer.toRoot = offer.toRoot.after(links[n].toOther);
      const Motion::Point& shift = offer.toRoot.shift;
      if (!(offer < frames[links[n].lattice]) ||
          std::any_of(shift.begin(), shift.end(), [](int s) { return std::abs(s) > farthest; }))
        continue;
      frames[links[n].lattice] = offer;
      changed = true;
    }
  }
}

}  // namespace RegionMG::Details
