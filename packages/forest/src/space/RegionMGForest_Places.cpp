#include "RegionMGForest_Places.hpp"

#include <utility>

namespace RegionMG::Details::Adaptive {

Sums Sums::transposed(int size) const {
  std::vector<int> next(size);
  for (const int node : source) ++next[node];
  Sums result;
  for (int node = 0; node < size; ++node) {
    if (next[node] == 0) continue;
    result.target.push_back(node);
    result.start.push_back(result.start.back() + next[node]);
    next[node] = result.start.back() - next[node];
  }
  result.source.resize(source.size());
  result.weight.resize(source.size());
  for (int row = 0; row < rows(); ++row) {
    for (int e = start[row]; e < start[row + 1]; ++e) {
      result.source[next[source[e]]] = target[row];
      result.weight[next[source[e]]++] = weight[e];
    }
  }
  return result;
}

Nodes PlaceOrder::nodes(int block) const {
  Nodes result;
  result.unfixed = unfixed * block;
  result.owned = owned * block;
  result.kinds.assign(places.size() * block, NodeKind::Free);
  result.ghosts = ghosts;
  result.block = block;
  return result;
}

Places::Places(const Leaves& leaves, const Form& form, Of what)
    : leaves_(leaves), form_(form), what_(what), perPatch_(power(4, form.dimension())), table_(64) {
  if (what == Of::Nodes)
    keys_.reserve(3 * leaves.cells.size() / 2 * power(form.basis().degree(), form.dimension()));
}

Places::Address Places::addressOf(const Key& key) {
  const int bits = key.at[0] | key.at[1] | key.at[2] | rootLength / 4;
  const int spacing = bits & -bits;
  Address address{key, 0};
  for (int a = 0; a < 3; ++a) {
    const int x = key.at[a];
    address.offset += (((x & spacing) != 0 ? 1 : 0) + ((x & 2 * spacing) != 0 ? 2 : 0)) << 2 * a;
    address.patch.at[a] = (x & -4 * spacing) | spacing;
  }
  return address;
}

std::size_t Places::entryOf(const Key& patch) const {
  const std::size_t mask = table_.size() - 1;
  std::size_t entry = hashOf(patch) & mask;
  while (table_[entry].index >= 0 && !(table_[entry].patch == patch)) entry = (entry + 1) & mask;
  return entry;
}

int Places::find(const Key& key) const {
  const auto [patch, offset] = addressOf(key);
  const int index = table_[entryOf(patch)].index;
  return index < 0 ? -1 : patches_[index * perPatch_ + offset];
}

int Places::at(const Key& key) {
  if (2 * patches_.size() >= table_.size() * perPatch_)
    for (const Entry& entry : std::exchange(table_, std::vector<Entry>(2 * table_.size())))
      if (entry.index >= 0) table_[entryOf(entry.patch)] = entry;
  const auto [patch, offset] = addressOf(key);
  Entry& entry = table_[entryOf(patch)];
  if (entry.index < 0) {
    entry = {patch, static_cast<int>(patches_.size() / perPatch_)};
    patches_.resize(patches_.size() + perPatch_, -1);
  }
  int& place = patches_[entry.index * perPatch_ + offset];
  if (place < 0) {
    place = size();
    keys_.push_back(key);
  }
  return place;
}

int Places::ownerOf(Key key) const {
  // A centre without its lowest bits is the cell's corner.
  if (what_ == Of::Cells)
    for (int& x : key.at) x &= x - 1;
  return leaves_.rankAt(key);
}

PlaceOrder Places::order(const std::vector<int>& needed) {
  const Communicator& comm = leaves_.comm;
  PlaceOrder order;
  order.slots.assign(size(), -1);
  Mail<int> foreign;
  Mail<Key> questions;
  for (const int place : needed) {
    if (order.slots[place] >= 0) continue;
    if (const int owner = ownerOf(keys_[place]); owner == comm.rank()) {
      order.append(place);
    } else {
      order.slots[place] = 0;
      foreign[owner].push_back(place);
      questions[owner].push_back(keys_[place]);
    }
  }
  Mail<int> answers;
  for (const auto& [rank, keys] : comm.deliver(questions)) {
    for (const Key& key : keys) {
      const int place = answers[rank].emplace_back(at(key));
      order.slots.resize(size(), -1);
      if (order.slots[place] < 0) order.append(place);
    }
  }

  const auto isUnfixed = [&](int place) { return !form_.isFixed(keys_[place]); };
  order.unfixed =
      static_cast<int>(std::stable_partition(order.places.begin(), order.places.end(), isUnfixed) -
                       order.places.begin());
  order.owned = order.size();
  for (int slot = 0; slot < order.owned; ++slot) order.slots[order.places[slot]] = slot;
  for (auto& [rank, places] : answers)
    for (int& place : places) place = order.slots[place];

  std::vector<Ref> wanted;
  for (const auto& [rank, slots] : comm.deliver(answers)) {
    for (std::size_t i = 0; i < slots.size(); ++i) {
      order.append(foreign[rank][i]);
      wanted.push_back({rank, slots[i]});
    }
  }
  order.ghosts = std::make_shared<const Plan>(comm, wanted);
  return order;
}

}  // namespace RegionMG::Details::Adaptive
