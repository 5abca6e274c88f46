#ifndef REGIONMG_SEAMGRAPH_HPP
#define REGIONMG_SEAMGRAPH_HPP

#include <optional>

#include "RegionMG_Coarsening.hpp"
#include "RegionMG_Skeleton.hpp"

namespace RegionMG::Details {

/// Makes boxes agree on the layers that they keep, on every level.
///
/// Some layers are kept on every level: the ends of each box, and any layer whose shared nodes are
/// not all between the same two nodes in every copy, as at a T-junction. They cut each box axis
/// into segments. Segments that run along the same seam are joined, and are given one direction, so
/// that the same rule picks the same nodes in each without further messages.
class SeamGraph {
 public:
  struct Segment {
    int box;
    int axis;
    int length;  ///< In intervals of the finest level.
    bool reversed;
    bool endsOpen;  ///< It runs up to a face of its box that lies on no shared seam.
  };

  /// For the finest level. Collective.
  SeamGraph(const Communicator& comm, const Grid& grid, const Skeleton& skeleton);

  /// By box, axis and position.
  const std::vector<Segment>& segments() const { return segments_; }

  /// Gives each segment the least value among all that are joined to it. Collective.
  void agreeOnLeast(std::vector<long long>& values) const;

  std::size_t bytes() const { return bytesOf(segments_) + bytesOf(joins_) + plan_->bytes(); }

  /// Ties a layer or segment of this rank to another one.
  struct Link {
    int own;
    Ref other;
    bool flipped;
  };

 private:
  std::vector<int> cutIntoSegments(const Grid& grid, const std::vector<long long>& free);
  std::vector<int> chooseDirections();

  Communicator comm_;
  std::vector<Segment> segments_;
  std::vector<Link> joins_;
  std::optional<Plan> plan_;
};

}  // namespace RegionMG::Details

#endif
