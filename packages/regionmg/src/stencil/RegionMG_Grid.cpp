#include "RegionMG_Grid.hpp"

#include <algorithm>

namespace RegionMG::Details {
namespace {

/// Chunked kernels read this far past the end of a pencil, and discard what they find.
constexpr int overshoot = 64;

long long pitchOf(const Index3& nodes) {
  return (nodes[0] + 1LL + pencilPadding - 1) & -pencilPadding;
}

/// The farthest that a stencil reaches from a node.
long long guardOf(const Index3& nodes) {
  const long long pencils = (nodes[1] > 1 ? 1 : 0) + (nodes[2] > 1 ? nodes[1] : 0);
  return pencils * pitchOf(nodes) + pencilPadding;
}

/// In a box of one plane, half storage looks for some couplings one pencil past the end.
long long lengthOf(const Index3& nodes) {
  return pitchOf(nodes) * (1LL * nodes[1] * nodes[2] + (nodes[1] > 1 && nodes[2] == 1 ? 1 : 0));
}

}  // namespace

long long Grid::measure(const std::vector<Extent>& extents, int equations) {
  long long total = overshoot;
  for (const Extent& extent : extents) {
    const Index3& nodes = extent.nodes;
    total += 2 * guardOf(nodes) + lengthOf(nodes);
  }
  return total * equations;
}

Grid::Grid(const std::vector<Extent>& extents) {
  std::vector<int> boxOfPencil;
  for (const Extent& extent : extents) {
    const Index3& n = extent.nodes;
    const int pitch = static_cast<int>(pitchOf(n));
    const int guard = static_cast<int>(guardOf(n));
    const Box box{{n[0], n[1], n[2]},
                  {1, n[1] > 1 ? pitch : 0, n[2] > 1 ? pitch * n[1] : 0},
                  pitch,
                  positions_ + guard,
                  static_cast<int>(boxOfPencil.size()),
                  extent.region,
                  {extent.axes[0], extent.axes[1], extent.axes[2]}};
    positions_ = box.start + static_cast<int>(lengthOf(n));
    tail_ = std::max(tail_, guard);
    boxOfPencil.insert(boxOfPencil.end(), box.pencils(), boxCount());
    boxes_.push_back(box);
  }
  if (!boxes_.empty()) positions_ += overshoot;
  deviceBoxes_ = upload(boxes_);
  boxOfPencil_ = upload(boxOfPencil);
}

Site Grid::siteAt(int position) const {
  const auto after = std::upper_bound(boxes_.begin(), boxes_.end(), position,
                                      [](int p, const Box& box) { return p < box.start; });
  const Box& box = *(after - 1);
  const int pencil = (position - box.start) / box.pitch;
  return {
      static_cast<int>(after - 1 - boxes_.begin()),
      {position - box.start - pencil * box.pitch, pencil % box.extent[1], pencil / box.extent[1]}};
}

void Grid::setDead(const std::vector<int>& positions) {
  if (positions.empty()) return;
  dead_.resize(vectorLength(1));
  for (const int position : positions) {
    if (dead_[position] == 0) ++deadCount_;
    dead_[position] = 1;
  }
  deviceDead_ = upload(dead_);
}

long long Grid::liveNodes() const {
  long long nodes = -deadCount_;
  for (const Box& box : boxes_) nodes += box.nodes();
  return nodes;
}

std::size_t Grid::bytes() const {
  return 2 * (bytesOf(boxes_) + bytesOf(dead_)) + bytesOf(boxOfPencil_);
}

}  // namespace RegionMG::Details
