#ifndef REGIONMGDRIVER_ROOM_HPP
#define REGIONMGDRIVER_ROOM_HPP

#include <string>

#include "RegionMGDriver_System.hpp"

// Refusals of work that clearly cannot fit in memory, so that it fails at once and not at its end.
// The estimates are low ones. All calls are collective and throw InputError.

namespace RegionMG::Driver {

/// For the hierarchy of an assembled system, whose size depends on its layout and parameters.
void requireRoomForSetup(const System& system, const Comm& comm);

/// For work that is repeated on growing meshes, from what it has taken so far.
class MemoryForecast {
 public:
  /// To be made before the first time.
  explicit MemoryForecast(const Comm& comm);

  /// For the next time, which is so many times as large as the last. "what" starts the message.
  void requireRoom(double growth, const std::string& what, const Comm& comm) const;

 private:
  double available_;
  double peakBefore_;
};

}  // namespace RegionMG::Driver

#endif
