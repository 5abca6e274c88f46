#ifndef REGIONMG_FACEGROWTH_HPP
#define REGIONMG_FACEGROWTH_HPP

#include <array>

namespace RegionMG::Details {

/// How the attempt to add a layer to a box ended. It is closed if it ran into itself, as in a ring.
enum class Advance { Done, Blocked, Closed };

/// Grows a box of elements or of nodes a layer at a time, by calling advance(face) for its faces
/// in turn. Face 2a looks down axis a, and face 2a + 1 up. Returns the axes that closed.
template <class F>
std::array<bool, 3> growFaces(int dimensions, const F& advance) {
  std::array<bool, 3> closes = {};
  // A face only ever widens, so one that is stopped stays stopped.
  std::array<bool, 6> stopped = {};
  for (int moving = 2 * dimensions; moving > 0;)
    for (int face = 0; face < 2 * dimensions; ++face) {
      if (stopped[face]) continue;
      const Advance outcome = advance(face);
      if (outcome == Advance::Done) continue;
      if (outcome == Advance::Closed) closes[face / 2] = true;
      stopped[face] = true;
      --moving;
    }
  return closes;
}

}  // namespace RegionMG::Details

#endif
