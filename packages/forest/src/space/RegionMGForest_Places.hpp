#ifndef REGIONMGFOREST_PLACES_HPP
#define REGIONMGFOREST_PLACES_HPP

#include "RegionMGForest_Space.hpp"

namespace RegionMG::Details::Adaptive {

/// Some places, in the order of Nodes.
struct PlaceOrder {
  std::vector<int> places;
  std::vector<int> slots;  ///< By place; -1 for one that is not among them.
  int unfixed = 0;
  int owned = 0;
  std::shared_ptr<const Plan> ghosts;

  int size() const { return static_cast<int>(places.size()); }

  /// Adds a place that no other rank needs to know of.
  void append(int place) {
    slots[place] = size();
    places.push_back(place);
  }

  /// Nodes with `block` per place, without cells, and all free.
  Nodes nodes(int block) const;
};

/// Numbers the places that a rank meets on any level: nodes, or the centres of cells. A place has
/// the same owner on every level, so residuals and corrections move between the leaves and the
/// levels without messages.
class Places {
 public:
  enum class Of { Nodes, Cells };

  Places(const Leaves& leaves, const Form& form, Of what);

  int size() const { return static_cast<int>(keys_.size()); }
  const Key& key(int place) const { return keys_[place]; }

  /// For a canonical key. A new one gets the next number.
  int at(const Key& key);

  /// -1 for a new one.
  int find(const Key& key) const;

  /// The places needed here, which may repeat, and this rank's that others need. Collective.
  PlaceOrder order(const std::vector<int>& needed);

 private:
  /// Places lie in patches of 4 along each axis, at the spacing of the level on which they first
  /// appear. Only patches are hashed, so neighbours are found in the cache.
  struct Address {
    Key patch;
    int offset;
  };
  struct Entry {
    Key patch;
    int index = -1;
  };

  static Address addressOf(const Key& key);
  std::size_t entryOf(const Key& patch) const;
  int ownerOf(Key key) const;

  const Leaves& leaves_;
  const Form& form_;
  Of what_;
  std::vector<Key> keys_;
  std::size_t perPatch_;
  std::vector<int> patches_;
  std::vector<Entry> table_;  ///< Open addressing; at most half full.
};

}  // namespace RegionMG::Details::Adaptive

#endif
