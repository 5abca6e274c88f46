#include "RegionMG_Pieces.hpp"

#include <cstdint>
#include <utility>

#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

/// Corners stay within this, so that sums of two of them fit an int.
constexpr int farthestCorner = 1 << 30;

/// A piece as other ranks know it.
struct Outline {
  int region;
  Span span;
  Ref owner;
  bool preferred;  ///< It is the part of a repeated piece whose rows its rank owns.
};

using Neighbours = std::vector<std::vector<Outline>>;

Span grown(Span span) {
  for (int& upper : span.upper) ++upper;
  return span;
}

/// For each piece, the others of its region that touch or overlap it. Pieces meet on the ranks
/// that their bins hash to; a bin is as large as the largest piece.
Neighbours findNeighbours(const Communicator& comm, const std::vector<Piece>& pieces,
                          std::size_t firstPreferred) {
  using Bin = std::array<int, 4>;
  struct Visit {
    Bin bin;
    Outline outline;
  };
  std::array<long long, 3> size = {1, 1, 1};
  for (int axis = 0; axis < 3; ++axis) {
    for (const Piece& piece : pieces) size[axis] = std::max(size[axis], piece.span.extent(axis));
    size[axis] = -comm.least(-size[axis]);
  }
  const auto binOf = [&](int region, const std::array<int, 3>& at) {
    Bin bin = {0, 0, 0, region};
    for (int axis = 0; axis < 3; ++axis)
      bin[axis] = static_cast<int>((0LL + at[axis] + farthestCorner) / size[axis]);
    return bin;
  };

  Mail<Visit> visits;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    const Outline outline{
        pieces[p].region, pieces[p].span, {comm.rank(), static_cast<int>(p)}, p >= firstPreferred};
    const Bin low = binOf(outline.region, outline.span.lower);
    const Bin high = binOf(outline.region, grown(outline.span).upper);
    for (int k = low[2]; k <= high[2]; ++k)
      for (int j = low[1]; j <= high[1]; ++j)
        for (int i = low[0]; i <= high[0]; ++i) {
          const Bin bin = {i, j, k, outline.region};
          std::uint64_t hash = 0;
          for (const int part : bin) hash = (hash + part + 1) * 0x9e3779b97f4a7c15ULL;
          visits[static_cast<int>((hash >> 32U) % comm.size())].push_back({bin, outline});
        }
  }
  std::map<Bin, std::vector<Outline>> bins;
  for (const Visit& visit : comm.collect(visits)) bins[visit.bin].push_back(visit.outline);

  struct Meeting {
    int piece;
    Outline other;
  };
  Mail<Meeting> meetings;
  for (const auto& [bin, outlines] : bins)
    for (const Outline& a : outlines)
      for (const Outline& b : outlines) {
        const Span common = grown(a.span).intersect(grown(b.span));
        if (!(a.owner == b.owner) && !common.empty() && binOf(a.region, common.lower) == bin)
          meetings[a.owner.rank].push_back({a.owner.index, b});
      }
  Neighbours neighbours(pieces.size());
  for (const Meeting& meeting : comm.collect(meetings))
    neighbours[meeting.piece].push_back(meeting.other);
  return neighbours;
}

/// Copies the nodes in `part` between lists that cover other spans.
void copyNodes(const Span& part, const Span& fromSpan, const long long* from, const Span& toSpan,
               long long* to) {
  for (int k = part.lower[2]; k <= part.upper[2]; ++k)
    for (int j = part.lower[1]; j <= part.upper[1]; ++j)
      std::copy_n(from + fromSpan.indexOf(part.lower[0], j, k), part.extent(0),
                  to + toSpan.indexOf(part.lower[0], j, k));
}

/// Whether two spans share more than the end layer of each.
bool overlap(const Span& a, const Span& b) {
  if (a.intersect(b).empty()) return false;
  for (int axis = 0; axis < 3; ++axis)
    if (a.extent(axis) > 1 && b.extent(axis) > 1 &&
        (a.upper[axis] == b.lower[axis] || b.upper[axis] == a.lower[axis]))
      return false;
  return true;
}

/// Whether `a` keeps what it shares with `b`.
bool beats(const Outline& a, const Outline& b) {
  if (a.preferred != b.preferred) return a.preferred;
  if (a.span.contains(b.span) != b.span.contains(a.span)) return a.span.contains(b.span);
  if (a.span.lower != b.span.lower) return a.span.lower > b.span.lower;
  return a.owner < b.owner;
}

void subtract(Span rest, const Span& hole, std::vector<Span>& remains) {
  if (!overlap(rest, hole)) return remains.push_back(rest);
  for (int axis = 2; axis >= 0; --axis) {
    Span below = rest;
    Span above = rest;
    below.upper[axis] = hole.lower[axis] - 1;
    above.lower[axis] = hole.upper[axis] + 1;
    if (!below.empty()) remains.push_back(below);
    if (!above.empty()) remains.push_back(above);
    rest.lower[axis] = std::max(rest.lower[axis], hole.lower[axis]);
    rest.upper[axis] = std::min(rest.upper[axis], hole.upper[axis]);
  }
}

/// Where several ranks list the same piece, each offers the part that holds its own rows.
void offerOwnParts(const NodeMap& nodes, const Neighbours& neighbours, std::vector<Piece>& pieces) {
  for (std::size_t p = 0; p < neighbours.size(); ++p) {
    const Span span = pieces[p].span;
    if (std::none_of(neighbours[p].begin(), neighbours[p].end(), [&](const Outline& other) {
          return other.span.contains(span) && span.contains(other.span);
        }))
      continue;
    std::vector<int> local(pieces[p].nodes.size());
    nodes.findLocal(pieces[p].nodes.data(), local.size(), local.data());
    Span own{span.upper, span.lower};
    long long owned = 0;
    for (std::size_t n = 0; n < local.size(); ++n) {
      if (local[n] < 0) continue;
      ++owned;
      auto place = static_cast<long long>(n);
      for (int axis = 0; axis < 3; ++axis) {
        const int at = span.lower[axis] + static_cast<int>(place % span.extent(axis));
        place /= span.extent(axis);
        own.lower[axis] = std::min(own.lower[axis], at);
        own.upper[axis] = std::max(own.upper[axis], at);
      }
    }
    if (owned > 0 && 2 * owned > own.volume()) pieces.push_back(resized(pieces[p], own));
  }
}

void trim(const Communicator& comm, std::size_t firstPreferred, std::vector<Piece>& pieces) {
  Neighbours neighbours = findNeighbours(comm, pieces, firstPreferred);
  std::vector<Piece> trimmed;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    const Outline self{
        pieces[p].region, pieces[p].span, {comm.rank(), static_cast<int>(p)}, p >= firstPreferred};
    // The largest overlaps go first, which leaves the fewest fragments.
    std::stable_sort(neighbours[p].begin(), neighbours[p].end(), [&](const auto& a, const auto& b) {
      return a.span.intersect(self.span).volume() > b.span.intersect(self.span).volume();
    });
    std::vector<Span> spans = {self.span};
    for (const Outline& other : neighbours[p]) {
      if (!beats(other, self)) continue;
      std::vector<Span> remains;
      for (const Span& span : spans) subtract(span, other.span, remains);
      spans = std::move(remains);
    }
    for (const Span& span : spans) trimmed.push_back(resized(pieces[p], span));
  }
  pieces = std::move(trimmed);
}

/// Returns the neighbours of what is left.
Neighbours trimOverlaps(const Communicator& comm, const NodeMap& nodes,
                        std::vector<Piece>& pieces) {
  Neighbours neighbours = findNeighbours(comm, pieces, pieces.size());
  bool overlapping = false;
  for (std::size_t p = 0; p < pieces.size(); ++p)
    for (const Outline& other : neighbours[p])
      overlapping = overlapping || overlap(pieces[p].span, other.span);
  if (!comm.any(overlapping)) return neighbours;
  const std::size_t listed = pieces.size();
  offerOwnParts(nodes, neighbours, pieces);
  trim(comm, listed, pieces);
  return findNeighbours(comm, pieces, pieces.size());
}

void extend(const Communicator& comm, const Neighbours& neighbours, std::vector<Piece>& pieces) {
  struct Request {
    int piece;
    Span part;
  };
  Mail<Request> asked;
  Mail<Request> needed;
  std::vector<Span> spans;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    const Span& old = pieces[p].span;
    Span span = old;
    for (const Outline& other : neighbours[p])
      for (int axis = 0; axis < 3; ++axis) {
        Span layer = old;
        layer.lower[axis] = layer.upper[axis] = old.upper[axis] + 1;
        if (other.span.lower[axis] == layer.lower[axis] && !layer.intersect(other.span).empty())
          span.upper[axis] = layer.upper[axis];
      }
    for (const Outline& other : neighbours[p]) {
      const Span part = span.intersect(other.span);
      if (part.empty() || old.contains(part)) continue;
      asked[other.owner.rank].push_back({other.owner.index, part});
      needed[other.owner.rank].push_back({static_cast<int>(p), part});
    }
    spans.push_back(span);
  }
  Mail<long long> answers;
  for (const auto& [rank, requests] : comm.deliver(asked))
    for (const Request& request : requests) {
      const Piece part = resized(pieces[request.piece], request.part);
      answers[rank].insert(answers[rank].end(), part.nodes.begin(), part.nodes.end());
    }
  for (std::size_t p = 0; p < pieces.size(); ++p)
    if (!pieces[p].span.contains(spans[p])) pieces[p] = resized(pieces[p], spans[p]);
  for (const auto& [rank, nodes] : comm.deliver(answers)) {
    const long long* next = nodes.data();
    for (const Request& request : needed[rank]) {
      Piece& piece = pieces[request.piece];
      copyNodes(request.part, request.part, next, piece.span, piece.nodes.data());
      next += request.part.volume();
    }
  }
}

std::string faultOf(const Piece& piece) {
  const Span& span = piece.span;
  const std::string name = text("the box (", joined(span.lower, ", "), ") to (",
                                joined(span.upper, ", "), ") of region ", piece.region);
  if (piece.region < 0) return text(name, ": region numbers start at 0");
  if (span.empty()) return text(name, " has its upper corner below its lower one");
  double volume = 1;
  for (int axis = 0; axis < 3; ++axis) {
    volume *= static_cast<double>(span.extent(axis));
    if (span.lower[axis] <= -farthestCorner || span.upper[axis] >= farthestCorner - 1)
      return text(name, " has a corner beyond ", farthestCorner - 2);
  }
  if (volume == static_cast<double>(piece.nodes.size())) return {};
  return text(name, " has ", span.extent(0), "x", span.extent(1), "x", span.extent(2),
              " nodes, corners included, but lists ", piece.nodes.size());
}

}  // namespace

Piece resized(const Piece& piece, const Span& span) {
  Piece result{piece.region, span, std::vector<long long>(span.volume(), noNode)};
  copyNodes(span.intersect(piece.span), piece.span, piece.nodes.data(), span, result.nodes.data());
  return result;
}

void checkPieces(const Communicator& comm, const Layout& layout) {
  std::string fault;
  for (const Piece& piece : layout.pieces)
    if (fault.empty()) fault = faultOf(piece);
  for (const Layout::Unstructured& part : layout.unstructured)
    if (part.region < 0) fault = text("region ", part.region, ": region numbers start at 0");
  comm.throwIfAny(fault);
}

void trimPieces(const Communicator& comm, const NodeMap& nodes, std::vector<Piece>& pieces) {
  trimOverlaps(comm, nodes, pieces);
}

void joinPieces(const Communicator& comm, const NodeMap& nodes, std::vector<Piece>& pieces) {
  extend(comm, trimOverlaps(comm, nodes, pieces), pieces);
}

}  // namespace RegionMG::Details
