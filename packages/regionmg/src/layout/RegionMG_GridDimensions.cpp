#include "RegionMG_GridDimensions.hpp"

#include <iomanip>

#include "RegionMG_Error.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

using Extents = std::array<int, 3>;

constexpr Span nothing{{0, 0, 0}, {-1, -1, -1}};

/// A cut forces a layer onto every coarse level, so pieces thinner than this stop coarsening early.
constexpr int thickEnough = 16;
constexpr int thinnest = 3;

/// What a rank holds of a lattice.
struct Holding {
  Span span = nothing;  ///< The piece that follows its rows,
  bool fits = true;     ///< if there is one.
  bool takesPart = false;
};

/// For contiguous rows: the nearest slab of planes. Where one lattice follows another, the few
/// planes that a rank has of a second one go to its neighbour.
Holding nearestSlab(const OrderedLattice& lattice, long long first, long long end,
                    bool amongOthers) {
  const Extents& n = lattice.extent;
  const int axis = n[2] > 1 ? 2 : n[1] > 1 ? 1 : 0;
  const int sliver = amongOthers ? std::min(thickEnough / 2, n[axis] / 4) : 0;
  const auto cutAt = [&](long long place) {
    const auto cut = static_cast<int>(std::clamp(place - lattice.first, 0LL, lattice.volume()) /
                                      (lattice.volume() / n[axis]));
    return cut < sliver ? 0 : cut > n[axis] - sliver ? n[axis] : cut;
  };
  Holding holding{lattice.span()};
  holding.span.lower[axis] = cutAt(first);
  holding.span.upper[axis] = cutAt(end) - 1;
  const bool whollyInside = first < end && lattice.first <= first && end <= lattice.end();
  holding.takesPart = !holding.span.empty() || whollyInside;
  holding.fits = !holding.span.empty() || !whollyInside;
  return holding;
}

/// For other rows: the box around them, which they must fill.
std::vector<Holding> boxesAround(const NodeMap& nodes, const IdRule& rule,
                                 const std::vector<OrderedLattice>& lattices) {
  std::vector<Holding> holdings(lattices.size());
  std::vector<long long> held(lattices.size());
  for (int node = 0, size = nodes.size(); node < size;) {
    const long long place = rule.placeOf(nodes.idOf(node++));
    const int l = latticeAt(lattices, place);
    if (l < 0) continue;
    const Extents at = lattices[l].indexOf(place);
    int run = 1;
    for (; at[0] + run < lattices[l].extent[0] && node < size &&
           nodes.idOf(node) == rule.idOf(place + run);
         ++node)
      ++run;
    Span& span = holdings[l].span;
    for (int axis = 0; axis < 3; ++axis) {
      span.lower[axis] = held[l] == 0 ? at[axis] : std::min(span.lower[axis], at[axis]);
      span.upper[axis] = std::max(span.upper[axis], at[axis] + (axis == 0 ? run - 1 : 0));
    }
    held[l] += run;
  }
  for (std::size_t l = 0; l < lattices.size(); ++l) {
    holdings[l].fits = holdings[l].span.volume() == held[l];
    holdings[l].takesPart = held[l] > 0;
  }
  return holdings;
}

std::vector<Holding> followRows(const NodeMap& nodes, const IdRule& rule,
                                const std::vector<OrderedLattice>& lattices) {
  if (!nodes.isContiguous()) return boxesAround(nodes, rule, lattices);
  const long long first = nodes.size() > 0 ? rule.placeOf(nodes.idOf(0)) : 0;
  std::vector<Holding> holdings;
  holdings.reserve(lattices.size());
  for (const OrderedLattice& lattice : lattices)
    holdings.push_back(nearestSlab(lattice, first, first + nodes.size(), lattices.size() > 1));
  return holdings;
}

/// The pieces per axis: as many as there are ranks for, and as near to cubes as they can be.
Extents chooseParts(const Extents& n, int ranks) {
  for (int used = ranks;; --used) {
    std::vector<int> factors;
    for (int rest = used, factor = 2; rest > 1; ++factor) {
      if (factor * factor > rest) factor = rest;
      for (; rest % factor == 0; rest /= factor) factors.push_back(factor);
    }
    Extents parts = {1, 1, 1};
    bool fits = true;
    for (auto factor = factors.rbegin(); factor != factors.rend(); ++factor) {
      int longest = 2;
      for (int axis = 1; axis >= 0; --axis)
        if (n[axis] / parts[axis] > n[longest] / parts[longest]) longest = axis;
      parts[longest] *= *factor;
      fits = fits && n[longest] / parts[longest] >= thinnest;
    }
    if (fits) return parts;
  }
}

Span evenPiece(const Extents& n, const Extents& parts, int rank) {
  if (rank >= parts[0] * parts[1] * parts[2]) return nothing;
  Span span{};
  for (int axis = 0; axis < 3; ++axis) {
    const long long part = rank % parts[axis];
    rank /= parts[axis];
    span.lower[axis] = static_cast<int>(part * n[axis] / parts[axis]);
    span.upper[axis] = static_cast<int>((part + 1) * n[axis] / parts[axis]) - 1;
  }
  return span;
}

long long thinnestCut(const Span& span, const Extents& n) {
  long long thickness = std::numeric_limits<int>::max();
  for (int axis = 0; axis < 3; ++axis)
    if (!span.empty() && span.extent(axis) < n[axis])
      thickness = std::min(thickness, span.extent(axis));
  return thickness;
}

std::vector<long long> idsIn(const Span& span, const OrderedLattice& lattice, const IdRule& rule) {
  std::vector<long long> ids(span.volume());
  long long* out = ids.data();
  const long long count = span.extent(0);
  const long long stride = rule.stride;
  for (int k = span.lower[2]; k <= span.upper[2]; ++k)
    for (int j = span.lower[1]; j <= span.upper[1]; ++j) {
      const long long first = rule.idOf(lattice.placeOf({span.lower[0], j, k}));
      for (long long i = 0; i < count; ++i) *out++ = first + stride * i;
    }
  return ids;
}

}  // namespace

std::optional<IdRule> findIdRule(const Communicator& comm, const NodeMap& nodes) {
  const long long total = comm.count(nodes.size());
  const auto [least, most] = nodes.idRange();
  const IdRule rule{least, total > 1 ? (most - least) / (total - 1) : 1, total};
  bool even = rule.idOf(total - 1) == most;
  for (int node = 0; even && rule.stride > 1 && node < nodes.size(); ++node)
    even = (nodes.idOf(node) - least) % rule.stride == 0;
  return comm.all(even) ? std::optional(rule) : std::nullopt;
}

std::vector<Piece> cutLattices(const Communicator& comm, const NodeMap& nodes, const IdRule& rule,
                               const std::vector<OrderedLattice>& lattices) {
  const std::size_t count = lattices.size();
  const std::vector<Holding> holdings = followRows(nodes, rule, lattices);
  std::vector<long long> ranks(count);
  std::vector<long long> ranksBefore(count);
  for (std::size_t l = 0; l < count; ++l) ranks[l] = holdings[l].takesPart ? 1 : 0;
  if (comm.size() > 1)
    MPI_Exscan(ranks.data(), ranksBefore.data(), static_cast<int>(count), MPI_LONG_LONG, MPI_SUM,
               comm.raw());
  reduceEach(comm, ranks, MPI_SUM);

  // Per lattice, the thinnest piece that follows the rows, and the thinnest of an even cut.
  std::vector<long long> thinnestOf(2 * count);
  std::vector<Span> even(count, nothing);
  for (std::size_t l = 0; l < count; ++l) {
    const Extents& n = lattices[l].extent;
    if (holdings[l].takesPart)
      even[l] = evenPiece(n, chooseParts(n, static_cast<int>(ranks[l])),
                          comm.rank() == 0 ? 0 : static_cast<int>(ranksBefore[l]));
    thinnestOf[2 * l] = holdings[l].fits ? thinnestCut(holdings[l].span, n) : 0;
    thinnestOf[2 * l + 1] = thinnestCut(even[l], n);
  }
  reduceEach(comm, thinnestOf, MPI_MIN);

  std::vector<Piece> pieces;
  for (std::size_t l = 0; l < count; ++l) {
    const long long wanted = std::min<long long>(thickEnough, (thinnestOf[2 * l + 1] + 1) / 2);
    const Span& span = thinnestOf[2 * l] < wanted ? even[l] : holdings[l].span;
    if (!span.empty())
      pieces.push_back({static_cast<int>(l), span, idsIn(span, lattices[l], rule)});
  }
  return pieces;
}

std::vector<Piece> cutLattice(const Communicator& comm, const NodeMap& nodes,
                              const std::vector<int>& dimensions) {
  Extents n = {1, 1, 1};
  std::copy(dimensions.begin(), dimensions.end(), n.begin());
  const long long total = comm.count(nodes.size());
  const double product = 1.0 * n[0] * n[1] * n[2];
  if (product != static_cast<double>(total))
    throw InputError(
        text("\"grid: dimensions\" is ", joined(dimensions, "x"), " = ", std::fixed,
             std::setprecision(0), product, " nodes",
             nodes.equations() > 1 ? text(" of ", nodes.equations(), " equations") : std::string(),
             ", but the matrix has ", total * nodes.equations(), " rows"));

  const std::optional<IdRule> rule = findIdRule(comm, nodes);
  if (!rule)
    throw InputError(text("\"grid: dimensions\" needs evenly spaced row ids, but the ", total,
                          " nodes have ids from ", nodes.idRange().first, " to ",
                          nodes.idRange().second,
                          " with uneven gaps; describe them with a RegionLayout"));
  return cutLattices(comm, nodes, *rule, {OrderedLattice{0, n}});
}

}  // namespace RegionMG::Details
