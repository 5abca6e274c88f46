#include "RegionMG_Skeleton.hpp"

#include <numeric>

namespace RegionMG::Details {
namespace {

std::vector<Ref> primariesOf(const std::vector<Secondary>& secondaries) {
  std::vector<Ref> primaries;
  primaries.reserve(secondaries.size());
  for (const Secondary& secondary : secondaries) primaries.push_back(secondary.primary);
  return primaries;
}

}  // namespace

int blockSideOf(const Communicator& comm, const UnstructuredNodes& nodes, int boxNodes) {
  // A bit for each side that some node rules out. The lowest says that there are unstructured ones.
  unsigned unfit = nodes.size() > boxNodes ? 1 : 0;
  for (int node = 0, last = 0; node < nodes.size(); ++node) {
    const int size = nodes.start[node + 1] - nodes.start[node];
    if (size == std::exchange(last, size)) continue;
    for (unsigned side = 2; side <= largestBlock; ++side)
      unfit |= size % side != 0 ? 1U << side : 0;
  }
  unfit = comm.unite(unfit);
  unsigned side = (unfit & 1U) != 0 ? largestBlock : 1;
  while (((unfit >> side) & 1U) != 0) --side;
  return static_cast<int>(side);
}

Skeleton::Skeleton(const Communicator& comm, const Grid& grid, int equations,
                   const std::vector<Secondary>& secondaries, const std::vector<int>& touched,
                   const UnstructuredNodes& unstructured)
    : equations_(equations),
      stride_(grid.positions()),
      vectorLength_(grid.vectorLength(equations) + unstructured.start.back()),
      plan_(comm, primariesOf(secondaries)),
      present_(grid.vectorLength(1) / 64 + 1) {
  const auto mark = [&](int position) {
    present_[position / 64] |= std::uint64_t{1} << static_cast<unsigned>(position % 64);
  };
  for (const Secondary& secondary : secondaries) mark(secondary.position);
  for (const Ref& item : plan_.served()) mark(item.index);
  for (const int position : touched) mark(position);
  for (std::size_t w = 0; w < present_.size(); ++w) {
    before_.push_back(static_cast<int>(copies_.size()));
    for (std::uint64_t word = present_[w]; word != 0; word &= word - 1) {
      const int position = static_cast<int>(w * 64) + __builtin_ctzll(word);
      copies_.push_back({grid.siteAt(position), position, {}, 0, true, false});
    }
  }
  for (const Secondary& secondary : secondaries) {
    Copy& copy = copies_[secondaryCopies_.emplace_back(copyAt(secondary.position))];
    copy.primary = false;
    copy.shared = true;
  }
  for (const Ref& item : plan_.served()) copies_[copyAt(item.index)].shared = true;

  for (Copy& copy : copies_) {
    if (!copy.primary) continue;
    copy.unknown = {comm.rank(), nodes_.start.back()};
    nodes_.add(equations, grid.boxes()[copy.site.box].region);
    for (int c = 0; c < equations; ++c) places_.push_back(c * stride_ + copy.position);
  }
  boxNodes_ = nodes_.size();
  const int first = boxUnknowns();
  nodes_.region.insert(nodes_.region.end(), unstructured.region.begin(), unstructured.region.end());
  nodes_.start.insert(nodes_.start.end(), unstructured.start.begin() + 1, unstructured.start.end());
  for (int node = boxNodes_ + 1; node <= nodes_.size(); ++node) nodes_.start[node] += first;
  places_.resize(nodes_.start.back());
  std::iota(places_.begin() + first, places_.end(), grid.vectorLength(equations));

  unknowns_ = Numbering(comm, nodes_.start.back());

  for (Copy& copy : copies_) copy.id = unknowns_.first + copy.unknown.index;
  const std::vector<Copy> primaries =
      plan_.fetch([&](int position) { return copies_[copyAt(position)]; });
  for (std::size_t s = 0; s < primaries.size(); ++s) {
    copies_[secondaryCopies_[s]].unknown = primaries[s].unknown;
    copies_[secondaryCopies_[s]].id = primaries[s].id;
  }
}

std::vector<Site> Skeleton::sites() const {
  std::vector<Site> sites;
  sites.reserve(copies_.size());
  for (const Copy& copy : copies_) sites.push_back(copy.site);
  return sites;
}

Exchange Skeleton::makeExchange(std::size_t elementBytes) const {
  std::vector<int> originals;
  std::vector<int> copies;
  for (const Ref& item : plan_.served())
    for (int c = 0; c < equations_; ++c) originals.push_back(c * stride_ + item.index);
  for (const int copy : secondaryCopies_)
    for (int c = 0; c < equations_; ++c) copies.push_back(c * stride_ + copies_[copy].position);
  return {plan_, originals, copies, equations_, elementBytes};
}

void Skeleton::sumOverCopies(std::vector<double>& values, std::size_t width) const {
  const std::vector<double> others = fromSecondaries(values, width);
  for (std::size_t s = 0; s < plan_.served().size(); ++s) {
    double* sum = &values[copyAt(plan_.served()[s].index) * width];
    for (std::size_t e = 0; e < width; ++e) sum[e] += others[s * width + e];
  }
  spread(values, width);
}

}  // namespace RegionMG::Details
