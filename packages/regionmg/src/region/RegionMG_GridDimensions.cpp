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

/// Node ids are first + stride * (place in the lattice).
struct IdRule {
  long long first;
  long long stride;
};

IdRule findIdRule(const Communicator& comm, const NodeMap& nodes, long long total) {
  long long least = noNode;
  long long most = -noNode;
  const int skip = nodes.isContiguous() ? std::max(nodes.size() - 1, 1) : 1;
  for (int node = 0; node < nodes.size(); node += skip) {
    least = std::min(least, nodes.idOf(node));
    most = std::max(most, nodes.idOf(node));
  }
  least = comm.least(least);
  most = -comm.least(-most);
  const IdRule rule{least, total > 1 ? (most - least) / (total - 1) : 1};
  bool even = least + rule.stride * (total - 1) == most;
  for (int node = 0; node < nodes.size() && rule.stride > 1; ++node)
    even = even && (nodes.idOf(node) - least) % rule.stride == 0;
  if (!comm.all(even))
    throw InputError(text("\"grid: dimensions\" needs evenly spaced row ids, but the ", total,
                          " nodes have ids from ", least, " to ", most,
                          " with uneven gaps; describe them with a RegionLayout"));
  return rule;
}

/// The box that this rank's nodes fill exactly, or for contiguous rows the nearest slab of planes.
bool followRows(const Communicator& comm, const NodeMap& nodes, const Extents& n,
                const IdRule& rule, Span& span) {
  const auto placeOf = [&](int node) { return (nodes.idOf(node) - rule.first) / rule.stride; };
  span = nothing;
  if (nodes.isContiguous()) {
    if (nodes.size() == 0) return comm.all(true);
    const int axis = n[2] > 1 ? 2 : n[1] > 1 ? 1 : 0;
    const long long plane = 1LL * n[0] * n[1] * n[2] / n[axis];
    span = {{0, 0, 0}, {n[0] - 1, n[1] - 1, n[2] - 1}};
    span.lower[axis] = static_cast<int>(placeOf(0) / plane);
    span.upper[axis] = static_cast<int>((placeOf(0) + nodes.size()) / plane) - 1;
    return comm.all(!span.empty());
  }
  for (int node = 0; node < nodes.size(); ++node) {
    long long place = placeOf(node);
    for (int axis = 0; axis < 3; ++axis) {
      const int at = static_cast<int>(place % n[axis]);
      place /= n[axis];
      span.lower[axis] = node == 0 ? at : std::min(span.lower[axis], at);
      span.upper[axis] = std::max(span.upper[axis], at);
    }
  }
  return comm.all(span.volume() == nodes.size());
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

long long thinnestCut(const Communicator& comm, const Span& span, const Extents& n) {
  long long thickness = std::numeric_limits<int>::max();
  for (int axis = 0; axis < 3; ++axis)
    if (!span.empty() && span.extent(axis) < n[axis])
      thickness = std::min(thickness, span.extent(axis));
  return comm.least(thickness);
}

}  // namespace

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

  const IdRule rule = findIdRule(comm, nodes, total);
  const Span even = evenPiece(n, chooseParts(n, comm.size()), comm.rank());
  const long long wanted = std::min<long long>(thickEnough, (thinnestCut(comm, even, n) + 1) / 2);
  Span span{};
  if (!followRows(comm, nodes, n, rule, span) || thinnestCut(comm, span, n) < wanted) span = even;
  if (span.empty()) return {};

  std::vector<Piece> pieces(1, {0, span, {}});
  pieces[0].nodes.resize(span.volume());
  long long* out = pieces[0].nodes.data();
  for (long long k = span.lower[2]; k <= span.upper[2]; ++k)
    for (long long j = span.lower[1]; j <= span.upper[1]; ++j)
      for (long long i = span.lower[0]; i <= span.upper[0]; ++i)
        *out++ = rule.first + rule.stride * ((k * n[1] + j) * n[0] + i);
  return pieces;
}

}  // namespace RegionMG::Details
