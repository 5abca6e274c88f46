#ifndef REGIONMG_EXECUTIONSPACE_HPP
#define REGIONMG_EXECUTIONSPACE_HPP

#include <Kokkos_Core.hpp>

namespace RegionMG::Details {

using ExecutionSpace = Kokkos::DefaultExecutionSpace;
using MemorySpace = ExecutionSpace::memory_space;

/// Kernel labels stay under 16 characters: a longer std::string would allocate in apply.
using Range = Kokkos::RangePolicy<ExecutionSpace>;

constexpr bool runsOnHost =
    Kokkos::SpaceAccessibility<Kokkos::DefaultHostExecutionSpace, MemorySpace>::accessible;

}  // namespace RegionMG::Details

#endif
