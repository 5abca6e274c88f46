#include "RegionMG_LatticeSearch.hpp"

#include "RegionMG_LatticeFit.hpp"

namespace RegionMG::Details {
namespace {

/// Smaller lattices among other rows cost more in seams than they save, and may be chance.
constexpr long long smallestLattice = 48;

struct Seed {
  long long place;
  Offsets offsets;  ///< Without those that lead to before the search's place.
};

/// Rows at distances that grow by a third, so that a lattice of any size at `from` holds several,
/// and some more that are evenly spread.
std::vector<Seed> readSeeds(const RowProbe& probe, long long from) {
  constexpr std::size_t width = 27;
  constexpr long long spread = 16;
  const long long left = probe.size() - from;
  std::vector<long long> places;
  for (long long near = 0, gap = 1; near < left; near += gap, gap = 1 + near / 3)
    places.push_back(from + near + scattered(near, std::min(gap, left - near)));
  for (long long n = 0; n < spread && left >= spread; ++n)
    places.push_back(from + n * (left / spread) + scattered(n, left / spread));
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());

  const std::vector<long long> rows =
      probe.ask(places, width, [&](long long place, const Offsets& offsets, long long* row) {
        const auto kept = std::lower_bound(offsets.begin(), offsets.end(), from - place);
        std::copy_n(kept, std::min<std::size_t>(offsets.end() - kept, width), row);
      });
  std::vector<Seed> seeds;
  for (std::size_t p = 0; p < places.size(); ++p) {
    const long long* row = &rows[p * width];
    if (*row != 0) seeds.push_back({places[p], Offsets(row, std::find(row, row + width, 0))});
  }
  return seeds;
}

/// The shapes worth trying, the nearest first, and those with a single vote last.
std::vector<ShapeVotes::Entry> likelyShapes(const std::vector<Seed>& seeds) {
  constexpr std::size_t mostTried = 10;
  ShapeVotes votes;
  for (const Seed& seed : seeds) votes.add(seed.place, seed.offsets);
  std::vector<ShapeVotes::Entry> shapes = votes.entries();
  std::stable_partition(shapes.begin(), shapes.end(), [](const auto& s) { return s.votes > 1; });
  if (shapes.size() > mostTried) shapes.erase(shapes.begin() + mostTried, shapes.end());
  return shapes;
}

/// Every row of a sheet has neighbours outside it, so only its nearest ones tell its shape.
OrderedLattice findSheet(const RowProbe& probe, const std::vector<Seed>& seeds, long long first) {
  OrderedLattice best = fitLattice(probe, {}, first, true);
  const Offsets& offsets = seeds.front().offsets;
  const auto line = std::upper_bound(offsets.begin(), offsets.end(), 1);
  if (line == offsets.end()) return best;
  for (const long long nx : {*line, *line + 1}) {
    const OrderedLattice found = fitLattice(probe, {nx, 1}, first, true);
    if (found.volume() > best.volume()) best = found;
  }
  return best;
}

}  // namespace

OrderedLattice LatticeSearch::findNext() const {
  const std::vector<Seed> seeds = readSeeds(probe_, next_);
  if (seeds.empty()) return {};
  const std::vector<ShapeVotes::Entry> shapes = likelyShapes(seeds);
  const long long least = std::min(smallestLattice, probe_.size() / 8);
  OrderedLattice best;
  for (const ShapeVotes::Entry& entry : shapes) {
    const OrderedLattice found = fitLattice(probe_, entry.shape, next_, false);
    if (found.volume() > best.volume() && found.volume() >= least) best = found;
    if (best.end() == probe_.size()) break;
  }
  if (best.volume() > 0) return best;

  // A sheet counts only as the last or a middle part of something solid, or as a rank's whole part.
  const bool afterSolid = !lattices_.empty() && !lattices_.back().sheet;
  if (afterSolid || next_ == 0) {
    best = findSheet(probe_, seeds, next_);
    const long long face =
        afterSolid ? lattices_.back().volume() / *std::max_element(lattices_.back().extent.begin(),
                                                                   lattices_.back().extent.end())
                   : probe_.size();
    if (best.volume() >= std::max(face, 2LL)) return best;
  }

  for (const ShapeVotes::Entry& entry : shapes) {
    if (entry.votes < 2 || entry.shape.dimensions() == 1) continue;
    const std::optional<long long> corner =
        findCorner(probe_, entry.shape, entry.firstPlace, next_);
    if (!corner) continue;
    best = fitLattice(probe_, entry.shape, *corner, false);
    if (best.volume() >= std::max(smallestLattice, (*corner - next_) / 8)) return best;
  }
  return {};
}

void LatticeSearch::advance(std::size_t most) {
  while (next_ < probe_.size() && lattices_.size() < most) {
    const OrderedLattice found = findNext();
    next_ = found.volume() > 0 ? found.end() : probe_.size();
    if (found.volume() > 0) lattices_.push_back(found);
  }
}

long long LatticeSearch::solidNodes() const {
  long long nodes = 0;
  for (const OrderedLattice& lattice : lattices_) nodes += lattice.sheet ? 0 : lattice.volume();
  return nodes;
}

}  // namespace RegionMG::Details
