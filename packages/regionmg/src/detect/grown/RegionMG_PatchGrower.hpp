#ifndef REGIONMG_PATCHGROWER_HPP
#define REGIONMG_PATCHGROWER_HPP

#include "RegionMG_Motion.hpp"
#include "RegionMG_Seeds.hpp"

namespace RegionMG::Details {

/// Gives lattice indices to the nodes of a graph. A patch is what has grown from one seed.
///
/// A placed node offers the free slots of its stencil to the neighbours that are not placed yet.
/// Each of those keeps what all its offers have in common, and is placed when one site is left.
/// No site is looked up by its indices, so holes and ragged shapes cost no memory.
class PatchGrower {
 public:
  using Point = Motion::Point;

  /// Collective.
  PatchGrower(const NodeGraph& graph, Shape stencil);

  const NodeGraph& graph() const { return graph_; }
  Shape stencil() const { return stencil_; }

  /// For own nodes, and for ghosts as of the last spread() or refreshGhosts().
  bool isPlaced(int node) const { return (states_[node].bits & placed) != 0 && patchOf(node) >= 0; }
  int patchOf(int node) const { return states_[node].patch; }
  Point indicesOf(int node) const { return unpack(states_[node].at); }

  /// The shortest step between two nodes of a patch.
  Point stepFrom(int node, int other) const {
    return unpack(shortest(states_[other].at - states_[node].at, periodsOf(patchOf(node))));
  }

  /// The slot of a placed node's stencil in which another lies, as a set; empty if it does not fit.
  Shape slotFrom(int node, int other) const;

  /// The slots of a placed own node in which it has no neighbour.
  Shape freeSlots(int node) const;

  /// The placed own nodes with a neighbour that is not placed or does not fit.
  const std::vector<int>& unsettled() const { return open_; }

  /// How many of this rank's nodes each patch has.
  std::map<int, long long> patchSizes() const;

  /// The period of each axis, or 0.
  Point periodsOf(int patch) const;

  /// Starts a patch, unless a node of the seed is placed, and grows it over this rank's nodes.
  bool plant(const Seed& seed, int patch);

  /// Places a node in a slot of a placed one. For a ghost that takes a spread().
  void assign(int node, int beside, int slot);

  /// The slots of a placed node that a node without a place may still take.
  Shape slotsLeftFor(int node, int beside) const;

  /// Takes an own node out. It needs offers from two nodes to be placed again.
  void lift(int node);

  /// Grows all patches as far as they go, across ranks. Collective.
  void spread();
  void refreshGhosts();

  /// Gives patches new numbers and indices.
  void move(const std::map<int, std::pair<int, Motion>>& moves);

  /// Makes an axis of a patch periodic. All ranks must say the same.
  void wrap(int patch, int axis, int period);

 private:
  /// The three indices in 21 bits each, so that one subtraction gives the step between two nodes.
  using Packed = long long;

  /// For a placed node, `at` is its site and the low bits count its unsettled neighbours. For
  /// another, `at` is the site of its first offer and the low bits are the slots left around that.
  struct State {
    Packed at = 0;
    std::uint32_t bits = 0;
    int patch = -1;
  };
  enum Flag : std::uint32_t {
    placed = 1U << 31U,
    queued = 1U << 30U,
    confirmed = 1U << 29U,  ///< Two offers agree.
    wary = 1U << 28U,
    asked = 1U << 27U,  ///< A ghost that has offers to be sent.
  };

  static Packed pack(const Point& at);
  static Point unpack(Packed at);
  static Packed shortest(Packed step, const Point& periods);

  template <bool First>
  void visit(int node);
  void offer(int node, Packed from, int patch, Shape slots, std::uint32_t trust);
  void placeReady();
  void growLocally();
  void forgetOffers();
  bool isOpen(int node) const;

  const NodeGraph& graph_;
  Shape stencil_;
  int own_;
  std::vector<State> states_;
  std::vector<int> ready_;
  std::vector<int> open_;
  std::vector<int> asked_;
  std::map<int, Point> periods_;
  long long placements_ = 0;
};

}  // namespace RegionMG::Details

#endif
