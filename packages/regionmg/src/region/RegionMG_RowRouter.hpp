#ifndef REGIONMG_ROWROUTER_HPP
#define REGIONMG_ROWROUTER_HPP

#include "RegionMG_NodeIndex.hpp"
#include "RegionMG_Plan.hpp"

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
  struct Copy {
    int position;
    bool primary;
  };
  struct Target {
    int node;  ///< Whose row it serves; targets are never cleared.
    int copy;
    int place;  ///< Among the shape's slots.
  };

  std::size_t width() const { return places_ * equations_ * equations_; }

  /// `neighbours` has the node in each place around each copy.
  void splitNode(const CompositeRows& rows, const NodeIndex& index, const Ref* neighbours,
                 const std::vector<int>& group, std::vector<Target>& targetOf);

  int equations_;
  std::size_t places_;
  Plan plan_;
  std::vector<Copy> copies_;  ///< Of this rank's own nodes, following the plan.
  std::vector<double> shares_;
  std::vector<Leftover> leftovers_;
};

}  // namespace RegionMG::Details

#endif
