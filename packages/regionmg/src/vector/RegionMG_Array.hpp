#ifndef REGIONMG_ARRAY_HPP
#define REGIONMG_ARRAY_HPP

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <vector>

#include "RegionMG_Simd.hpp"

#include "RegionMG_ExecutionSpace.hpp"

namespace RegionMG::Details {

template <class T>
using Array = Kokkos::View<T*, MemorySpace>;

template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

/// Asks Linux to back a large, untouched host block with huge pages.
void adviseHugePages(void* data, std::size_t bytes);

/// An array with undefined contents.
template <class T>
Array<T> allocate(std::size_t size) {
  Array<T> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, "RegionMG"), size);
  if (runsOnHost) adviseHugePages(array.data(), size * sizeof(T));
  return array;
}

template <class T>
Array<T> upload(const std::vector<T>& host) {
  Array<T> array = allocate<T>(host.size());
  Kokkos::deep_copy(array, HostSpan<const T>(host.data(), host.size()));
  return array;
}

template <class T>
std::vector<T> download(const Array<T>& array) {
  std::vector<T> host(array.size());
  Kokkos::deep_copy(HostSpan<T>(host.data(), host.size()), array);
  return host;
}

template <class T>
std::size_t bytesOf(const Array<T>& array) {
  return array.size() * sizeof(T);
}

template <class T>
std::size_t bytesOf(const std::vector<T>& host) {
  return host.capacity() * sizeof(T);
}

}  // namespace RegionMG::Details

#endif
