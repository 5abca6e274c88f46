#ifndef REGIONMG_HOSTTHREADS_HPP
#define REGIONMG_HOSTTHREADS_HPP

#include <cstddef>

namespace RegionMG::Details {

/// What setup plans for. Tests change it, to try on one machine what another would do.
struct Target {
  int threads;  ///< Host threads; Kokkos's by default.
  bool device;  ///< Whether defaults are those that suit a device.
  /// Less work than this many rows is not shared between threads.
  int leastShared = 4096;
};
Target& target();

/// Calls f(piece) for each piece below `count`, on the host's threads. Pieces start in ascending
/// order, and as many run side by side as there are threads. f must not throw.
void onHostThreads(const char* label, int count, void (*f)(const void*, int), const void* data);

template <class F>
void onHostThreads(const char* label, int count, const F& f) {
  onHostThreads(
      label, count, [](const void* data, int piece) { (*static_cast<const F*>(data))(piece); }, &f);
}

/// The pieces that are certain to run at the same time.
int concurrentPieces();

/// The number of pieces into which the host's threads cut so many rows.
int hostPieces(std::size_t rows);

/// Calls f(first, end, piece) on the host's threads, for hostPieces(count) ranges that cover count.
template <class F>
void forEachHostRange(const char* label, std::size_t count, const F& f) {
  const int pieces = hostPieces(count);
  onHostThreads(label, pieces,
                [&](int piece) { f(count * piece / pieces, count * (piece + 1) / pieces, piece); });
}

}  // namespace RegionMG::Details

#endif
