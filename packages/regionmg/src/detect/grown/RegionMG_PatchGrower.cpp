#include "RegionMG_PatchGrower.hpp"

#include <utility>

#include "RegionMG_Array.hpp"

namespace RegionMG::Details {
namespace {

constexpr long long field = 1LL << 21;
constexpr long long eachField = 1 + field + field * field;

/// The count of a settled node. It leaves room for columns that have no mirror image.
constexpr std::uint32_t settled = 1U << 20U;

/// What a step of up to two along each axis means for sets of slots.
struct Step {
  Shape slot = 0;   ///< The step itself, if it is a slot.
  Shape stays = 0;  ///< The slots around its end that are also slots around its start,
  int shift = 0;    ///< and how their numbers change, plus 32.
};

constexpr std::array<Step, 513> makeSteps() {
  std::array<Step, 513> steps = {};
  const auto isNear = [](int offset) { return -1 <= offset && offset <= 1; };
  for (int n = 0; n < 125; ++n) {
    const int x = n % 5 - 2;
    const int y = n / 5 % 5 - 2;
    const int z = n / 25 - 2;
    Step& step = steps[x + 2 + 8 * (y + 2) + 64 * (z + 2)];
    if (isNear(x) && isNear(y) && isNear(z)) step.slot = bitOf(slotOf(x, y, z));
    for (int s = 0; s < slotCount; ++s)
      if (isNear(offsetOf(s, 0) + x) && isNear(offsetOf(s, 1) + y) && isNear(offsetOf(s, 2) + z))
        step.stays |= bitOf(s);
    step.shift = 32 + x + 3 * y + 9 * z;
  }
  return steps;
}
constexpr std::array<Step, 513> steps = makeSteps();

/// Steps that are longer, or lead to another patch, get the empty last entry.
const Step& stepOf(long long packed, int patchDifference) {
  const auto bits = static_cast<std::uint64_t>(packed + 2 * eachField);
  const std::uint64_t far =
      (bits & ~std::uint64_t{7 * eachField}) | static_cast<unsigned>(patchDifference);
  return steps[far != 0 ? 512 : (bits | bits >> 18U | bits >> 36U) & 511U];
}

Shape moved(Shape slots, const Step& step) {
  return static_cast<Shape>((std::uint64_t{slots & step.stays} << step.shift) >> 32U);
}

bool isSingle(Shape slots) { return slots != 0 && (slots & (slots - 1)) == 0; }

}  // namespace

PatchGrower::Packed PatchGrower::pack(const Point& at) {
  return at[0] % field + field * (at[1] % field + field * (at[2] % (field / 4)));
}

PatchGrower::Point PatchGrower::unpack(Packed at) {
  const auto bits = static_cast<std::uint64_t>(at) + field / 2 * eachField;
  const auto indexAt = [&](unsigned bit) {
    return static_cast<int>((bits >> bit) % field) - static_cast<int>(field / 2);
  };
  return {indexAt(0), indexAt(21), indexAt(42)};
}

PatchGrower::Packed PatchGrower::shortest(Packed step, const Point& periods) {
  Point along = unpack(step);
  for (int a = 0; a < 3; ++a) {
    if (periods[a] == 0 || std::abs(along[a]) <= 1) continue;
    along[a] %= periods[a];
    if (2 * std::abs(along[a]) > periods[a]) along[a] += along[a] > 0 ? -periods[a] : periods[a];
  }
  return pack(along);
}

PatchGrower::PatchGrower(const NodeGraph& graph, Shape stencil)
    : graph_(graph), stencil_(stencil), own_(graph.ownNodes()) {
  states_.reserve(graph.size());
  adviseHugePages(states_.data(), bytesOf(states_));
  states_.resize(graph.size());
  for (int node = 0; node < graph.size(); ++node)
    if (graph.isHub(node)) states_[node].bits = placed;
  open_.reserve(own_);
}

PatchGrower::Point PatchGrower::periodsOf(int patch) const {
  const auto found = periods_.find(patch);
  return found == periods_.end() ? Point{} : found->second;
}

std::map<int, long long> PatchGrower::patchSizes() const {
  std::map<int, long long> sizes;
  for (int node = 0; node < own_;) {
    const int patch = patchOf(node);
    long long count = 0;
    for (; node < own_ && patchOf(node) == patch; ++node) count += states_[node].bits >> 31U;
    if (patch >= 0 && count > 0) sizes[patch] += count;
  }
  return sizes;
}

Shape PatchGrower::slotFrom(int node, int other) const {
  if (!isPlaced(other)) return 0;
  Packed step = states_[other].at - states_[node].at;
  if (!periods_.empty()) step = shortest(step, periodsOf(patchOf(node)));
  return stepOf(step, patchOf(other) - patchOf(node)).slot & stencil_ & ~bitOf(centerSlot);
}

Shape PatchGrower::freeSlots(int node) const {
  Shape free = stencil_ & ~bitOf(centerSlot);
  for (const int other : graph_.row(node)) free &= ~slotFrom(node, other);
  return free;
}

Shape PatchGrower::slotsLeftFor(int node, int beside) const {
  const State& state = states_[node];
  if ((state.bits & (placed | queued | wary | asked)) != 0) return 0;
  const Packed step = shortest(state.at - states_[beside].at, periodsOf(patchOf(beside)));
  const Shape free = freeSlots(beside);
  return state.patch < 0 ? free
                         : free & moved(state.bits, stepOf(step, state.patch - patchOf(beside)));
}

// An offer that contradicts the first replaces it, unless a second has confirmed that.
inline void PatchGrower::offer(int node, Packed from, int patch, Shape slots, std::uint32_t trust) {
  State& state = states_[node];
  Packed step = from - state.at;
  if (!periods_.empty()) step = shortest(step, periodsOf(patch));
  const Shape common = moved(slots, stepOf(step, state.patch - patch)) & state.bits;
  std::uint32_t bits = state.bits & ~points27;
  if (common != 0) {
    bits |= common | (step != 0 ? confirmed : trust);
  } else if ((bits & confirmed) == 0) {
    bits |= slots | trust;
    state.at = from;
    state.patch = patch;
  } else {
    return;
  }
  if (node >= own_) {
    if ((bits & asked) == 0) asked_.push_back(node);
    bits |= asked;
  } else if (isSingle(bits & points27) && (bits & (wary | confirmed)) != wary) {
    bits |= queued;
    ready_.push_back(node);
  }
  state.bits = bits;
}

/// The loop over the row has no branch that depends on the numbering.
template <bool First>
void PatchGrower::visit(int node) {
  State* const states = states_.data();
  const Packed at = states[node].at;
  const int patch = states[node].patch;
  const Shape around = stencil_ & ~bitOf(centerSlot);
  const bool periodic = !periods_.empty();
  const Point periods = periodic ? periodsOf(patch) : Point{};
  const NodeGraph::Row row = graph_.row(node);
  std::uint64_t waiting = 0;  // One bit for each entry of the row, which is no hub's.
  int neighbours = 0;
  Shape taken = 0;
  for (const int* entry = row.last; entry != row.first;) {
    const int other = *--entry;
    State& state = states[other];
    const std::uint32_t bits = state.bits;
    const std::uint32_t ifPlaced = 0U - (bits >> 31U);
    const Packed step = periodic ? shortest(state.at - at, periods) : state.at - at;
    const Shape slot = stepOf(step, state.patch ^ patch).slot & around & ifPlaced;
    taken |= slot;
    if (First) state.bits = bits - static_cast<std::uint32_t>(slot != 0);
    neighbours += static_cast<int>(other != node) & static_cast<int>(bits != placed);
    waiting = 2 * waiting + static_cast<unsigned>((bits & (placed | queued)) == 0);
  }
  states[node].bits = placed | (settled + neighbours - __builtin_popcount(taken));
  // With more neighbours than slots, a stray one could take the last free slot.
  if (neighbours > __builtin_popcount(around) || taken == around) return;
  for (; waiting != 0; waiting &= waiting - 1)
    offer(row.first[__builtin_ctzll(waiting)], at, patch, around & ~taken, 0);
}

bool PatchGrower::isOpen(int node) const { return states_[node].bits > (placed | settled); }

void PatchGrower::placeReady() {
  constexpr std::size_t ahead = 4;
  for (std::size_t next = 0; next < ready_.size(); ++next) {
    const std::size_t left = ready_.size() - next;
    if (left > 3 * ahead) prefetch(graph_.startOf(ready_[next + 3 * ahead]));
    if (left > 2 * ahead) {
      const NodeGraph::Row row = graph_.row(ready_[next + 2 * ahead]);
      prefetch(row.first, row.size());
      prefetch(row.last);
    }
    if (left > ahead)
      for (const int other : graph_.row(ready_[next + ahead])) prefetch(&states_[other]);
    const int node = ready_[next];
    State& state = states_[node];
    const int slot = __builtin_ctz(state.bits);
    state.at += offsetOf(slot, 0) + field * (offsetOf(slot, 1) + field * offsetOf(slot, 2));
    state.bits = placed | settled;
    visit<true>(node);
    if (isOpen(node)) open_.push_back(node);
  }
  placements_ += static_cast<long long>(ready_.size());
  ready_.clear();
}

// A node's free slots shrink as its neighbours are placed, so it offers them again when growth
// stalls. That is how a narrow stencil starts each new layer. The latest nodes go first, so that a
// layer follows the one before it while that is in the cache.
void PatchGrower::growLocally() {
  // A node whose count is unchanged has news only from nodes that do not list it, or where offers
  // contradict each other. Passes over all nodes are for those, and end early in a bent lattice.
  constexpr int mostPasses = 4;
  placeReady();
  for (int pass = 0; pass < mostPasses; ++pass) {
    const long long before = placements_;
    std::vector<std::pair<int, std::uint32_t>> visited;
    while (!open_.empty()) {
      while (!open_.empty()) {
        const int node = open_.back();
        open_.pop_back();
        if (!isOpen(node)) continue;
        visit<false>(node);
        visited.emplace_back(node, states_[node].bits);
        if (!ready_.empty()) placeReady();
      }
      std::size_t kept = 0;
      for (const auto& entry : visited)
        if (states_[entry.first].bits == entry.second) {
          visited[kept++] = entry;
        } else {
          open_.push_back(entry.first);
        }
      visited.resize(kept);
    }
    for (auto entry = visited.rbegin(); entry != visited.rend(); ++entry)
      if (isOpen(entry->first)) open_.push_back(entry->first);
    if (placements_ == before) return;
  }
}

bool PatchGrower::plant(const Seed& seed, int patch) {
  for (const auto& [node, slot] : seed.star)
    if ((states_[node].bits & placed) != 0) return false;
  for (const auto& [node, slot] : seed.star) {
    states_[node] = {0, states_[node].bits & asked, -1};
    offer(node, 0, patch, bitOf(slot), confirmed);
  }
  growLocally();
  return true;
}

void PatchGrower::assign(int node, int beside, int slot) {
  states_[node] = {0, states_[node].bits & asked, -1};
  offer(node, states_[beside].at, patchOf(beside), bitOf(slot), confirmed);
  placeReady();
}

void PatchGrower::lift(int node) {
  for (const int other : graph_.row(node)) {
    if (other >= own_ || other == node || !isPlaced(other)) continue;
    if (!isOpen(other)) open_.push_back(other);
    ++states_[other].bits;
  }
  states_[node] = {0, wary, -1};
}

void PatchGrower::refreshGhosts() {
  const std::vector<State> ghosts = graph_.ghostPlan().fetch(
      [&](int node) { return (states_[node].bits & placed) != 0 ? states_[node] : State(); });
  // Offers that are yet to be sent stay.
  for (std::size_t g = 0; g < ghosts.size(); ++g) {
    State& state = states_[own_ + g];
    if (ghosts[g].bits != 0 || (state.bits & asked) == 0) state = ghosts[g];
  }
  asked_.erase(std::remove_if(asked_.begin(), asked_.end(),
                              [&](int node) { return (states_[node].bits & placed) != 0; }),
               asked_.end());
}

// Each round sends the ghosts' offers to their owners, who answer with the places that follow.
void PatchGrower::spread() {
  const Communicator& comm = graph_.comm();
  refreshGhosts();
  for (bool changed = true; comm.any(changed);) {
    growLocally();
    const long long before = placements_;
    std::vector<Ref> owners;
    std::vector<State> offers;
    for (const int ghost : asked_) {
      owners.push_back(graph_.refOf(ghost));
      offers.push_back(states_[ghost]);
    }
    const std::vector<int> ghosts = std::exchange(asked_, {});
    const Plan plan(comm, owners);
    offers = plan.send(offers);
    for (std::size_t s = 0; s < offers.size(); ++s) {
      const int node = plan.served()[s].index;
      const State& sent = offers[s];
      if ((states_[node].bits & (placed | queued)) == 0)
        offer(node, sent.at, sent.patch, sent.bits & points27, sent.bits & confirmed);
    }
    for (const int ghost : ghosts) states_[ghost] = State();
    placeReady();
    const std::vector<State> answers = plan.fetch([&](int node) { return states_[node]; });
    changed = placements_ != before;
    for (std::size_t g = 0; g < ghosts.size(); ++g) {
      if ((answers[g].bits & placed) == 0) continue;
      states_[ghosts[g]] = answers[g];
      changed = true;
    }
    asked_.erase(std::remove_if(asked_.begin(), asked_.end(),
                                [&](int node) { return (states_[node].bits & placed) != 0; }),
                 asked_.end());
  }
  refreshGhosts();
}

void PatchGrower::forgetOffers() {
  for (State& state : states_)
    if ((state.bits & placed) == 0) state = {0, state.bits & wary, -1};
  asked_.clear();
}

void PatchGrower::move(const std::map<int, std::pair<int, Motion>>& moves) {
  forgetOffers();
  auto last = moves.end();
  for (int node = 0; node < own_ && !moves.empty(); ++node) {
    State& state = states_[node];
    if (last == moves.end() || last->first != state.patch) last = moves.find(state.patch);
    if (last == moves.end()) continue;
    state.patch = last->second.first;
    state.at = pack(last->second.second(unpack(state.at)));
  }
}

void PatchGrower::wrap(int patch, int axis, int period) {
  forgetOffers();
  periods_[patch][axis] = period;
}

}  // namespace RegionMG::Details
