#include "RegionMG_HostThreads.hpp"

#include <algorithm>
#include <atomic>

#include "RegionMG_ExecutionSpace.hpp"

namespace RegionMG::Details {
namespace {

using HostSpace = Kokkos::DefaultHostExecutionSpace;

/// The members of a team are what Kokkos promises to run at the same time.
using Teams = Kokkos::TeamPolicy<HostSpace>;

}  // namespace

Target& target() {
  static Target current{HostSpace().concurrency(), !runsOnHost};
  return current;
}

int hostPieces(std::size_t rows) {
  return static_cast<int>(
      std::clamp<std::size_t>(rows / target().leastShared, 1, target().threads));
}

void onHostThreads(const char* label, int count, void (*f)(const void*, int), const void* data) {
  if (count == 0) return;
  std::atomic<int> next{0};
  const auto work = [&](const auto& /*thread*/) {
    for (int piece = next++; piece < count; piece = next++) f(data, piece);
  };
  const int team = concurrentPieces();
  if (count == 1 || team == 1) return work(0);
  Kokkos::parallel_for(label, Teams(HostSpace().concurrency() / team, team), work);
}

int concurrentPieces() {
  if (HostSpace().concurrency() == 1) return 1;
  const auto nothing = [](const Teams::member_type& /*member*/) {};
  return Teams(1, 1).team_size_max(nothing, Kokkos::ParallelForTag());
}

}  // namespace RegionMG::Details
