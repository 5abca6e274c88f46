#ifndef REGIONMG_HEAP_HPP
#define REGIONMG_HEAP_HPP

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

namespace RegionMG::Test {

/// The bytes that this process has allocated and not freed, or 0 where the C library does not tell.
inline long long heapBytes() {
#if defined(__GLIBC__) && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 233
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<long long>(heap.uordblks) + static_cast<long long>(heap.hblkhd);
#else
  return 0;
#endif
}

}  // namespace RegionMG::Test

#endif
