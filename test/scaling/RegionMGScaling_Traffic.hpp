#ifndef REGIONMGSCALING_TRAFFIC_HPP
#define REGIONMGSCALING_TRAFFIC_HPP

#include <functional>
#include <set>

namespace RegionMG::Scaling {

/// What one rank asked of MPI. Messages and bytes count both ways, sent and received.
struct Traffic {
  long long messages = 0;
  long long bytes = 0;
  std::set<int> destinations;  ///< By their ranks in the message's communicator.
  long long collectives = 0;
  long long gathers = 0;  ///< The collectives whose data grow with the number of ranks.
};

/// Counts through MPI's profiling interface, so calls inside Trilinos count too.
Traffic trafficOf(const std::function<void()>& work);

}  // namespace RegionMG::Scaling

#endif
