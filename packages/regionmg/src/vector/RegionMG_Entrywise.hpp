#ifndef REGIONMG_ENTRYWISE_HPP
#define REGIONMG_ENTRYWISE_HPP

#include "RegionMG_Array.hpp"

/// Loops over the entries of vectors, in blocks that the compiler vectorises on a host.
namespace RegionMG::Details {

constexpr std::size_t entryBlock = runsOnHost ? 4096 : 1;

inline Range blocksOf(std::size_t size) { return Range(0, (size + entryBlock - 1) / entryBlock); }

KOKKOS_FORCEINLINE_FUNCTION std::size_t endOfBlock(std::size_t block, std::size_t size) {
  return (block + 1) * entryBlock < size ? (block + 1) * entryBlock : size;
}

/// Calls f(i) for all i < size.
template <class F>
void forEachEntry(const char* label, std::size_t size, const F& f) {
  Kokkos::parallel_for(
      label, blocksOf(size), KOKKOS_LAMBDA(std::size_t block) {
        const F own = f;
        const std::size_t end = endOfBlock(block, size);
        REGIONMG_SIMD
        for (std::size_t i = block * entryBlock; i < end; ++i) own(i);
      });
}

/// The sum of f(i) over all i < size.
template <class F>
double sumOverEntries(const char* label, std::size_t size, const F& f) {
  double total = 0;
  Kokkos::parallel_reduce(
      label, blocksOf(size),
      KOKKOS_LAMBDA(std::size_t block, double& sum) {
        const F own = f;
        const std::size_t end = endOfBlock(block, size);
        double part = 0;
        REGIONMG_SIMD_SUM(part)
        for (std::size_t i = block * entryBlock; i < end; ++i) part += own(i);
        sum += part;
      },
      total);
  return total;
}

}  // namespace RegionMG::Details

#endif
