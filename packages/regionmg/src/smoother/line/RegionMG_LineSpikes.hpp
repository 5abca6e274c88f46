#ifndef REGIONMG_LINESPIKES_HPP
#define REGIONMG_LINESPIKES_HPP

#include "RegionMG_LineFactors.hpp"

namespace RegionMG::Details {

/// The spikes carry a line solve across the end of a box. Where a line ends in a fixed site, that
/// site's spike is the line's response to a unit value there: Z = (I - T^-1 A) e, with T the line's
/// own part of A between fixed sites. A seam that is relaxed in this basis moves the whole line.
class LineSpikes {
 public:
  LineSpikes(const StencilMatrix& A, const LineFactors& factors, const std::vector<Site>& fixed);

  bool empty() const { return ends_.empty(); }

  /// Whether they are those of a scalar 5 or 7-point stencil, and differ little from line to line.
  bool areAlike() const { return alike_; }

  /// At the lines' ends, y += Z^T b from the nodes beyond them. y may be b.
  void gather(const StencilMatrix& A, const ConstValues& b, const Values& y) const;

  /// Beyond the lines' ends, x += Z d, with d read at the ends.
  void extend(const StencilMatrix& A, const ConstValues& d, const Values& x) const;

  std::size_t bytes() const;

  /// The spikes at one end of a box's lines, as blocks laid out like its centres.
  struct End {
    Slabs slabs;
    int layer;
    Values values;
  };

  /// By box.
  const std::vector<End>& ends() const { return ends_; }

 private:
  std::vector<End> ends_;
  bool alike_ = true;
};

/// What kernels see of the spikes at one end.
template <class Coef>
struct SpikeView {
  Coef* data;
  Box box;
  int n;

  /// Entry (r, c) on the pencil at `start`. A pencil and a plane beyond the box are zeros.
  KOKKOS_FORCEINLINE_FUNCTION Coef* pencil(int start, int r, int c) const {
    return data + std::ptrdiff_t{start - box.start + margin(box)} * n * n + (r * n + c) * box.pitch;
  }
  KOKKOS_FORCEINLINE_FUNCTION static int margin(const Box& box) {
    return box.stride[2] + 2 * box.pitch;
  }
};

template <class Coef, class Real>
SpikeView<Coef> viewOf(const StencilView<Coef, Real>& A, const Box& box,
                       const LineSpikes::End& end) {
  return {end.values.as<Coef>(), box, A.equations};
}

}  // namespace RegionMG::Details

#endif
