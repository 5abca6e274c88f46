#ifndef REGIONMG_LINEORDER_HPP
#define REGIONMG_LINEORDER_HPP

#include "RegionMG_Grid.hpp"

namespace RegionMG::Details {

/// Walks the lines (j, k) of a box so that a sweep gives the result of the natural order, while
/// the plane before stays in cache. It takes bands of j + k in turn, and each band plane by plane;
/// the skew keeps line (j + 1, k - 1) ahead of (j, k).
///
/// The walk includes j = ny and k = nz, for work that trails by one line and one plane.
class LineOrder {
 public:
  KOKKOS_INLINE_FUNCTION LineOrder(const Box& box, std::size_t bytesPerNode)
      : ny_(box.extent[1]), nz_(box.extent[2]) {
    constexpr std::size_t cacheBytes = 128 * 1024;
    constexpr int narrowest = 8;
    const int fitting = static_cast<int>(cacheBytes / (bytesPerNode * box.pitch));
    band_ = nz_ == 1 || fitting >= ny_ ? ny_ + nz_ + 1 : fitting > narrowest ? fitting : narrowest;
  }

  KOKKOS_INLINE_FUNCTION bool done() const { return low_ > ny_ + nz_; }
  KOKKOS_INLINE_FUNCTION bool inBox() const { return j_ < ny_ && k_ < nz_; }
  KOKKOS_INLINE_FUNCTION int j() const { return j_; }
  KOKKOS_INLINE_FUNCTION int k() const { return k_; }

  /// Counted from the box's first line.
  KOKKOS_INLINE_FUNCTION int line() const { return k_ * ny_ + j_; }

  KOKKOS_INLINE_FUNCTION void advance() {
    if (++j_ <= ny_ && j_ + k_ < low_ + band_) return;
    if (++k_ > nz_ || k_ >= low_ + band_) {
      low_ += band_;
      k_ = low_ > ny_ ? low_ - ny_ : 0;
    }
    j_ = low_ > k_ ? low_ - k_ : 0;
  }

 private:
  int ny_;
  int nz_;
  int band_;
  int low_ = 0;
  int j_ = 0;
  int k_ = 0;
};

}  // namespace RegionMG::Details

#endif
