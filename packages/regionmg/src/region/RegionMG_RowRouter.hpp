#ifndef REGIONMG_ROWROUTER_HPP
#define REGIONMG_ROWROUTER_HPP

#include "RegionMG_NodeIndex.hpp"

namespace RegionMG::Details {

/// Shares out the rows of routed copies. A row's owner gives each entry to the first box in which
/// its two nodes are neighbours within the shape, so that a symmetric matrix splits into symmetric
/// parts, and balances each share with a part of the diagonal.
class RowRouter {
 public:
  /// Collective.
  RowRouter(const Communicator& comm, const CompositeRows& rows, const Placement& placement,
            const NodeIndex& index, Shape shape);

  const std::vector<Leftover>& leftovers() const { return leftovers_; }

  /// The share of each of this rank's routed copies, indexed by copy, r, c and then the shape's
  /// slots. Collective.
  std::vector<double> deliver() const;

  /// Calls f(node, primary's rank and position) for this rank's own routed nodes.
  template <class F>
  void forEachPrimary(const F& f) const {
    for (std::size_t s = 0; s < copies_.size(); ++s)
      if (copies_[s].primary)
        f(plan_.served()[s].index, Ref{plan_.served()[s].rank, copies_[s].position});
  }

 private:
  struct Surroundings {
    int position;
    bool primary;
    Ref neighbours[slotCount];
  };
  struct Target {
    int copy;
    int slot;
  };
  struct Share {
    int copy;
    std::uint8_t r;
    std::uint8_t c;
    std::uint8_t slot;
    double value;
  };

  void splitNode(const CompositeRows& rows, const NodeIndex& index, int node,
                 const std::vector<int>& group, std::vector<Target>& targetOf);

  int equations_;
  Shape shape_;
  Plan plan_;
  std::vector<Surroundings> copies_;  ///< Of this rank's own nodes, following the plan.
  std::vector<Share> shares_;
  std::vector<Leftover> leftovers_;
};

}  // namespace RegionMG::Details

#endif
