#ifndef REGIONMG_LAYERSHAPE_HPP
#define REGIONMG_LAYERSHAPE_HPP

#include "RegionMG_RowProbe.hpp"

namespace RegionMG::Details {

/// A lattice without its slowest axis: a plane in 3D, a line (ny = 1) in 2D, a node in 1D.
struct LayerShape {
  long long nx = 1;
  long long ny = 1;

  long long size() const { return nx * ny; }
  int dimensions() const { return ny > 1 ? 3 : nx > 1 ? 2 : 1; }
  bool operator==(const LayerShape& other) const { return nx == other.nx && ny == other.ny; }
};

/// Counts, for each shape, the rows that are a stencil within 3x3x3 nodes on it.
class ShapeVotes {
 public:
  struct Entry {
    LayerShape shape;
    int votes;
    long long firstPlace;
  };

  /// Where several shapes fit, the row votes for those on which its neighbours are nearest.
  void add(long long place, const Offsets& offsets);

  /// In the order of their first votes.
  const std::vector<Entry>& entries() const { return entries_; }

  Entry winner() const;

 private:
  std::vector<Entry> entries_;
  Offsets distances_;             ///< Of the last row, which the next one often repeats,
  std::vector<LayerShape> fits_;  ///< and its shapes.
};

}  // namespace RegionMG::Details

#endif
