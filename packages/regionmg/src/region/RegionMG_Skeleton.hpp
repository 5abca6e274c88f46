#ifndef REGIONMG_SKELETON_HPP
#define REGIONMG_SKELETON_HPP

#include <cstdint>

#include "RegionMG_Exchange.hpp"
#include "RegionMG_Placement.hpp"
#include "RegionMG_Rows.hpp"

namespace RegionMG::Details {

/// One rank's nodes outside boxes. Their numbers of unknowns may differ.
struct UnstructuredNodes {
  std::vector<int> start = {0};  ///< Each node's first unknown.
  std::vector<int> region;

  int size() const { return static_cast<int>(region.size()); }
  void add(int unknowns, int regionNumber) {
    start.push_back(start.back() + unknowns);
    region.push_back(regionNumber);
  }
};

/// The side of the dense blocks in which a matrix over these nodes is held: the largest that
/// divides every node on every rank. It is 1 if all nodes are among the first `boxNodes`, whose few
/// entries form no blocks. Collective.
int blockSideOf(const Communicator& comm, const UnstructuredNodes& nodes, int boxNodes);

/// The nodes of a level that stencils alone do not serve: shared ones, those that U touches, and
/// unstructured ones. Only these have global ids.
///
/// One copy of each box node is primary, and its rank owns the node. A rank's owned nodes are its
/// primaries, by position, and then its unstructured nodes, which end the region vector.
class Skeleton {
 public:
  struct Copy {
    Site site;
    int position;
    Ref unknown;   ///< The owner, and the node's first unknown there.
    long long id;  ///< Of that unknown.
    bool primary;
    bool shared;
  };

  /// `touched` are further positions to include. Collective.
  Skeleton(const Communicator& comm, const Grid& grid, int equations,
           const std::vector<Secondary>& secondaries, const std::vector<int>& touched,
           const UnstructuredNodes& unstructured);

  /// All copies in this rank's boxes, by position.
  const std::vector<Copy>& copies() const { return copies_; }
  std::vector<Site> sites() const;

  /// The index of the copy at a position, or -1.
  int copyAt(int position) const {
    const std::uint64_t word = present_[position / 64];
    const std::uint64_t bit = std::uint64_t{1} << static_cast<unsigned>(position % 64);
    return (word & bit) == 0 ? -1 : before_[position / 64] + __builtin_popcountll(word & (bit - 1));
  }

  const Numbering& unknowns() const { return unknowns_; }
  int boxNodes() const { return boxNodes_; }
  int boxUnknowns() const { return nodes_.start[boxNodes_]; }

  /// All owned nodes, box nodes first.
  const UnstructuredNodes& nodes() const { return nodes_; }

  /// Where each owned unknown lies in a region vector.
  const std::vector<int>& places() const { return places_; }
  int vectorLength() const { return vectorLength_; }

  /// It wants the primary of each secondary copy, by position.
  const Plan& plan() const { return plan_; }
  const std::vector<int>& secondaryCopies() const { return secondaryCopies_; }

  /// The exchange between the copies in region vectors.
  Exchange makeExchange(std::size_t elementBytes) const;

  /// With `width` values per copy: every copy takes its primary's values. Collective.
  template <class T>
  void spread(std::vector<T>& values, std::size_t width = 1) const {
    std::vector<T> out;
    out.reserve(plan_.served().size() * width);
    for (const Ref& item : plan_.served()) {
      const T* from = &values[copyAt(item.index) * width];
      out.insert(out.end(), from, from + width);
    }
    const std::vector<T> in = plan_.reply(out, width);
    for (std::size_t s = 0; s < secondaryCopies_.size(); ++s)
      std::copy_n(&in[s * width], width, &values[secondaryCopies_[s] * width]);
  }

  /// The values of other copies of this rank's primaries, following plan().served(). Collective.
  template <class T>
  std::vector<T> fromSecondaries(const std::vector<T>& values, std::size_t width = 1) const {
    std::vector<T> out;
    out.reserve(secondaryCopies_.size() * width);
    for (const int copy : secondaryCopies_) {
      const T* from = &values[copy * width];
      out.insert(out.end(), from, from + width);
    }
    return plan_.send(out, width);
  }

  /// Every copy takes the sum over all copies of its node. Collective.
  void sumOverCopies(std::vector<double>& values, std::size_t width) const;

 private:
  int equations_;
  int stride_;
  int boxNodes_ = 0;
  int vectorLength_;
  Plan plan_;
  std::vector<std::uint64_t> present_;
  std::vector<int> before_;
  std::vector<Copy> copies_;
  std::vector<int> secondaryCopies_;
  UnstructuredNodes nodes_;
  Numbering unknowns_;
  std::vector<int> places_;
};

}  // namespace RegionMG::Details

#endif
