#ifndef REGIONMGSCALING_FOOTPRINT_HPP
#define REGIONMGSCALING_FOOTPRINT_HPP

#include "RegionMGDriver_System.hpp"
#include "RegionMGScaling_Traffic.hpp"
#include "RegionMG_Summary.hpp"

namespace RegionMG::Scaling {

/// A count that differs between ranks.
struct PerRank {
  double most = 0;
  double mean = 0;
};

struct TrafficPerRank {
  PerRank messages;
  PerRank bytes;
  PerRank destinations;
  PerRank collectives;
  PerRank gathers;
};

/// What a preconditioner costs each rank, apart from time.
struct Footprint {
  Summary summary;
  TrafficPerRank setup;
  TrafficPerRank cycle;  ///< One apply().
  PerRank heapBytes;     ///< What the setup left allocated, in MPI and Tpetra too.
  int iterations = 0;    ///< As regionmg --solver=auto takes them; -1 if it failed.
};

/// Collective.
TrafficPerRank overRanks(const Traffic& traffic, const Driver::Comm& comm);

/// Collective; throws InputError.
Footprint footprintOf(const Driver::System& system, const Driver::Comm& comm);

}  // namespace RegionMG::Scaling

#endif
