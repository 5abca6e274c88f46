#ifndef REGIONMG_PENCILROWS_HPP
#define REGIONMG_PENCILROWS_HPP

#include "RegionMG_StencilFill.hpp"

namespace RegionMG::Details {

/// The user's rows on one pencil of a box, sorted by slot into a buffer of doubles.
class PencilRows {
 public:
  /// Entries that fit no slot of the shape are added to `leftovers`.
  PencilRows(const FillSource& source, const std::vector<double>& shares, Shape shape,
             std::vector<Leftover>& leftovers)
      : source_(source),
        shares_(shares.data()),
        equations_(source.placement.equations),
        leftovers_(leftovers),
        slots_(shape),
        center_(slots_.size / 2) {}

  /// Pencils are read in order from this one on.
  void begin(const Box& box, int pencil);
  void read(const Box& box, int pencil);

  /// Entry (r, c) of the shape's slot s along the pencil, padded with zeros. Slots lie a pitch
  /// apart.
  const double* row(int r, int c, int s) const { return &buffer_[offsetOfRow(r, c, s)]; }

 private:
  std::size_t offsetOfRow(int r, int c, int s) const {
    return ((r * equations_ + c) * slots_.size + s) * pitch_;
  }

  template <bool Scalar>
  void readPencil(const Box& box, int j, int k);
  template <bool Scalar>
  bool readNode(const int* around, Shape inside, double* out);
  template <bool Scalar>
  void readPermutedNode(const int* around, Shape inside, double* out);
  void prefetchRows(std::size_t position) const;
  bool areAlike(const int* around, int followers) const;
  void readFollowers(int node, int followers, double* out) const;
  int search(const int* around, Shape inside, int node, int near) const;
  void leaveOver(const Leftover& entry, bool sameEquation, double* diagonal);

  const FillSource& source_;
  const double* shares_;
  const double* share_ = nullptr;
  int equations_;
  std::vector<Leftover>& leftovers_;
  SlotList slots_;
  int center_;  ///< The centre's place among the slots.
  std::vector<Placement::Routed>::const_iterator routed_;
  std::vector<double> buffer_;
  std::size_t pitch_ = 0;
  int shift_[slotCount] = {};
  Shape bit_[slotCount] = {};
  int placeOf_[32] = {};             ///< Of each slot among those of the shape.
  std::vector<int> guess_;           ///< For each entry of the last node: its slot,
  std::vector<std::size_t> target_;  ///< and its row of the buffer.
};

}  // namespace RegionMG::Details

#endif
