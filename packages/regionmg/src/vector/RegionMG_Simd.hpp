#ifndef REGIONMG_SIMD_HPP
#define REGIONMG_SIMD_HPP

#include <Kokkos_Core.hpp>
#include <cstddef>

/// SIMD marks a loop whose iterations are independent, but for a sum, so that it is vectorised.
/// UNROLL unrolls a short loop of constant length, so that its arrays become registers.
#ifdef __CUDACC__
#define REGIONMG_SIMD
#define REGIONMG_SIMD_SUM(sum)
#define REGIONMG_SIMD_MAX(most)
#ifdef __CUDA_ARCH__
#define REGIONMG_UNROLL _Pragma("unroll")
#else
#define REGIONMG_UNROLL
#endif
#else
#define REGIONMG_SIMD _Pragma("omp simd")
#define REGIONMG_PRAGMA(words) _Pragma(#words)
// NOLINTNEXTLINE(bugprone-macro-parentheses): a clause takes a bare name.
#define REGIONMG_SIMD_SUM(sum) REGIONMG_PRAGMA(omp simd reduction(+ : sum))
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define REGIONMG_SIMD_MAX(most) REGIONMG_PRAGMA(omp simd reduction(max : most))
#define REGIONMG_UNROLL _Pragma("GCC unroll 27")
#endif

// Instrumented unrolled loops take minutes to compile.
#ifdef REGIONMG_SANITIZE
#undef REGIONMG_UNROLL
#define REGIONMG_UNROLL
#endif

namespace RegionMG::Details {

/// Starts to fetch an entry that a later pencil needs. Pencil kernels alternate between many short
/// streams, which hardware prefetchers do not follow. The address need not be valid.
KOKKOS_FORCEINLINE_FUNCTION void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__) && !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__)
  __builtin_prefetch(address);
  // Without this, GCC drops a loop that holds nothing but prefetches.
  asm volatile("");
#endif
}

/// The same for a range of entries, up to what a first-level cache can spare.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION void prefetch(const T* data, std::ptrdiff_t count) {
  constexpr std::ptrdiff_t cacheLine = 64 / sizeof(T);
  const std::ptrdiff_t end = count < 256 * cacheLine ? count : 256 * cacheLine;
  for (std::ptrdiff_t i = 0; i < end; i += cacheLine) prefetch(data + i);
}

/// Pencil kernels prefetch for this many nodes at a time, a cache line of floats.
constexpr int prefetchStride = 16;

/// Prefetches `prefetchStride` entries of each of `rows` arrays, stored consecutively from `data`.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION void prefetchStretch(const T* data, int rows = 1) {
  constexpr int cacheLine = 64 / sizeof(T);
  for (int row = 0; row < rows; ++row, data += prefetchStride) {
    prefetch(data);
    if (cacheLine < prefetchStride) prefetch(data + cacheLine);
  }
}

}  // namespace RegionMG::Details

#endif
