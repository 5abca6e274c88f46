#include "RegionMG_LatticeJoin.hpp"

#include <cstdlib>
#include <set>

#include "RegionMG_Frames.hpp"
#include "RegionMG_Plan.hpp"

namespace RegionMG::Details {
namespace {

using Point = Motion::Point;

/// A node of a lattice. A lattice is named by the rank that decides on it, and its number there.
struct Spot {
  Ref lattice;
  Point extent;
  Point at;
};

/// An entry from a face of one lattice to another lattice.
struct Contact {
  int face;  ///< Twice the axis, plus one for its upper end.
  Spot from;
  Spot to;
};

/// Up to 16 nodes spread over a face, off its rim where there is room.
std::set<Point> samplesOn(const Point& extent, int face) {
  const int normal = face / 2;
  const int u = (normal + 1) % 3;
  const int v = (normal + 2) % 3;
  const int alongU = extent[u] == 1 ? 1 : extent[v] == 1 ? 16 : 4;
  const int alongV = 16 / alongU;
  const auto spread = [](long long n, int count, int length) {
    const int rim = length > 3 ? 1 : 0;
    return rim + static_cast<int>((2 * n + 1) * (length - 2 * rim) / (2LL * count));
  };
  std::set<Point> samples;
  for (int n = 0; n < alongU * alongV; ++n) {
    Point at{};
    at[normal] = face % 2 == 0 ? 0 : extent[normal] - 1;
    at[u] = spread(n % alongU, alongU, extent[u]);
    at[v] = spread(n / alongU, alongV, extent[v]);
    samples.insert(at);
  }
  return samples;
}

/// The contacts of the lattices that this rank decides on. A sheet cannot tell its faces apart, so
/// it waits to be found by its neighbours.
std::vector<Contact> findContacts(const Communicator& comm, const NodeMap& nodes,
                                  const CompositeRows& rows, const RowProbe& probe,
                                  const std::vector<OrderedLattice>& lattices, int home) {
  std::vector<Contact> contacts;
  std::vector<Ref> neighbours;
  for (int l = 0; l < static_cast<int>(lattices.size()); ++l)
    for (int face = 0; face < 6; ++face) {
      const OrderedLattice& lattice = lattices[l];
      if (lattice.sheet || lattice.extent[face / 2] == 1) continue;
      for (const Point& at : samplesOn(lattice.extent, face)) {
        const int node = probe.nodeAt(lattice.placeOf(at));
        if (node < 0) continue;
        std::set<Ref> seen;
        probe.forEachColumn(node, [&](int column) {
          Ref other =
              column < rows.rows ? Ref{comm.rank(), column} : rows.ghosts[column - rows.rows];
          other.index /= nodes.equations();
          if (column < rows.rows && latticeAt(lattices, probe.placeOf(other.index)) == l) return;
          if (!seen.insert(other).second) return;
          contacts.push_back({face, {{home, l}, lattice.extent, at}, {}});
          neighbours.push_back(other);
        });
      }
    }
  const std::vector<Spot> spots = Plan(comm, neighbours).fetch([&](int node) {
    const long long place = probe.placeOf(node);
    const int l = latticeAt(lattices, place);
    return l < 0 ? Spot{{-1, 0}, {}, {}}
                 : Spot{{home, l}, lattices[l].extent, lattices[l].indexOf(place)};
  });
  Mail<Contact> mail;
  for (std::size_t c = 0; c < contacts.size(); ++c)
    if (spots[c].lattice.rank >= 0 && !(spots[c].lattice == contacts[c].from.lattice))
      mail[home].push_back({contacts[c].face, contacts[c].from, spots[c]});
  return comm.collect(mail);
}

/// The steps between the two nodes of all contacts, if a motion makes most of them neighbours.
std::optional<int> stepsAcross(const std::vector<Contact>& contacts, const Motion& motion) {
  constexpr int missed = 8;
  int steps = 0;
  std::size_t misses = 0;
  for (const Contact& contact : contacts) {
    const Point moved = motion(contact.to.at);
    int sum = 0;
    for (int a = 0; a < 3; ++a) {
      const int step = std::abs(moved[a] - contact.from.at[a]);
      sum += step > 1 ? missed : step;
    }
    if (sum >= missed && 4 * ++misses > contacts.size()) return {};
    steps += std::min(sum, missed);
  }
  return steps;
}

/// Lays the other lattice, turned as given, against the face so that the contacts are shortest.
/// Among equals it lines up their corners.
std::optional<Motion> slide(const std::vector<Contact>& contacts, const Motion& turn) {
  const Contact& anchor = contacts[contacts.size() / 2];
  const int normal = anchor.face / 2;
  const Span turned = turn(OrderedLattice{0, anchor.to.extent}.span());
  const Point at = turn(anchor.to.at);
  std::optional<Motion> best;
  std::pair<int, long long> least;
  for (int n = 0; n < 9; ++n) {
    Motion motion = turn;
    motion.shift[normal] = anchor.face % 2 == 0 ? -1 - turned.upper[normal]
                                                : anchor.from.extent[normal] - turned.lower[normal];
    long long stagger = 0;
    for (const int t : {1, 2}) {
      const int a = (normal + t) % 3;
      motion.shift[a] = anchor.from.at[a] - at[a] + (t == 1 ? n % 3 : n / 3) - 1;
      stagger += std::abs(motion.shift[a] + turned.lower[a]);
    }
    const std::optional<int> steps = stepsAcross(contacts, motion);
    if (!steps || (best && least <= std::pair(*steps, stagger))) continue;
    best = motion;
    least = {*steps, stagger};
  }
  return best;
}

/// From the other lattice's indices to this one's, for the contacts of one face with one lattice.
std::optional<Motion> findMotion(const std::vector<Contact>& contacts) {
  const Spot& from = contacts[0].from;
  const bool oneNode = std::all_of(contacts.begin(), contacts.end(),
                                   [&](const Contact& other) { return other.from.at == from.at; });
  if (oneNode && samplesOn(from.extent, contacts[0].face).size() > 1) return {};
  for (unsigned flips = 0; flips < 8; ++flips) {
    Motion turn;
    for (unsigned a = 0; a < 3; ++a) turn.sign[a] = ((flips >> a) & 1U) != 0 ? -1 : 1;
    do {
      if (const std::optional<Motion> motion = slide(contacts, turn)) return motion;
    } while (std::next_permutation(turn.axis.begin(), turn.axis.end()));
  }
  return {};
}

/// Both lattices hear of a link that either finds.
std::vector<FrameLink> findLinks(const Communicator& comm, const std::vector<Contact>& contacts) {
  std::map<std::tuple<Ref, int, Ref>, std::vector<Contact>> groups;
  for (const Contact& contact : contacts)
    groups[{contact.from.lattice, contact.face, contact.to.lattice}].push_back(contact);
  Mail<FrameLink> mail;
  for (const auto& [key, group] : groups) {
    const auto& [own, face, other] = key;
    const std::optional<Motion> motion = findMotion(group);
    if (!motion) continue;
    // A link that turns is a detour, as is one that leads against the numbering like a wrap.
    const int detours = motion->turns() || (face % 2 == 1) != (own < other) ? 1 : 0;
    addLink(mail, own, other, *motion, detours);
  }
  return comm.collect(mail);
}

void move(Piece& piece, const Motion& motion) {
  const Span old = piece.span;
  piece.span = motion(old);
  if (!motion.turns()) return;
  std::vector<long long> nodes(piece.nodes.size());
  auto next = piece.nodes.begin();
  for (int k = old.lower[2]; k <= old.upper[2]; ++k)
    for (int j = old.lower[1]; j <= old.upper[1]; ++j)
      for (int i = old.lower[0]; i <= old.upper[0]; ++i) {
        const Point at = motion(Point{i, j, k});
        nodes[piece.span.indexOf(at[0], at[1], at[2])] = *next++;
      }
  piece.nodes = std::move(nodes);
}

}  // namespace

long long joinLattices(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                       const RowProbe& probe, const std::vector<OrderedLattice>& lattices,
                       std::vector<Piece>& pieces) {
  const int home = probe.rule() ? 0 : comm.rank();
  std::vector<Frame> frames;
  for (int l = 0; home == comm.rank() && l < static_cast<int>(lattices.size()); ++l)
    frames.push_back({lattices[l].sheet, {home, l}, 0, {}});
  spreadFrames(comm, findLinks(comm, findContacts(comm, nodes, rows, probe, lattices, home)),
               frames);

  std::vector<int> rootsBefore(frames.size() + 1);
  for (int l = 0; l < static_cast<int>(frames.size()); ++l)
    rootsBefore[l + 1] = rootsBefore[l] + (frames[l].root == Ref{home, l} ? 1 : 0);
  const auto firstRegion = static_cast<int>(comm.countBefore(rootsBefore.back()));

  std::vector<Ref> wanted;
  wanted.reserve(pieces.size());
  for (const Piece& piece : pieces) wanted.push_back({home, piece.region});
  const std::vector<Frame> found = Plan(comm, wanted).fetch([&](int l) { return frames[l]; });
  for (std::size_t p = 0; p < pieces.size(); ++p) wanted[p] = found[p].root;
  const std::vector<int> regions =
      Plan(comm, wanted).fetch([&](int l) { return firstRegion + rootsBefore[l]; });
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    pieces[p].region = regions[p];
    move(pieces[p], found[p].toRoot);
  }
  return comm.count(rootsBefore.back());
}

}  // namespace RegionMG::Details
