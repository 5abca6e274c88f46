#include "RegionMG_ShareFaces.hpp"

#include <cmath>
#include <unordered_set>
#include <utility>

#include "RegionMG_Pieces.hpp"
#include "RegionMG_Plan.hpp"
#include "RegionMG_RowPolicy.hpp"
#include "RegionMG_StructuredPolicy.hpp"

namespace RegionMG::Details {
namespace {

using Point = std::array<int, 3>;

/// A node on the face of a piece.
struct Tag {
  int region = -1;
  Point at = {};
  bool flat = false;  ///< Two of its axes are far stronger than the third.
  long long id = noNode;
};

/// A node's strongest neighbour in each of up to three other regions.
struct Contacts {
  Tag own;
  Tag others[3];

  const Tag* in(int region) const {
    for (const Tag& other : others)
      if (other.region == region) return &other;
    return nullptr;
  }
};

Span faceOf(Span span, int axis, int side) {
  (side == 0 ? span.upper : span.lower)[axis] = (side == 0 ? span.lower : span.upper)[axis];
  return span;
}

template <class F>
void forEachPoint(const Span& span, const F& f) {
  for (int k = span.lower[2]; k <= span.upper[2]; ++k)
    for (int j = span.lower[1]; j <= span.upper[1]; ++j)
      for (int i = span.lower[0]; i <= span.upper[0]; ++i) f(Point{i, j, k});
}

long long idAt(const Piece& piece, const Point& at) {
  return piece.nodes[piece.span.indexOf(at[0], at[1], at[2])];
}

/// A thinner piece could meet the same node on two of its sides.
bool hasFaces(const Piece& piece, int axis) { return piece.span.extent(axis) >= 4; }

/// Tells, for any face node, what lies across the face.
class Directory {
 public:
  Directory(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
            const std::vector<Tag>& faces)
      : comm_(comm), nodes_(nodes), rows_(rows), tagOf_(nodes.size(), -1) {
    std::vector<long long> ids;
    ids.reserve(faces.size());
    for (const Tag& tag : faces) ids.push_back(tag.id);
    const Plan plan = planFor(ids);
    tags_ = plan.send(faces);
    for (std::size_t t = 0; t < tags_.size(); ++t) {
      const int node = plan.served()[t].index;
      if (node < 0) continue;
      tagOf_[node] = static_cast<int>(t);
      tags_[t].flat = isFlat(node);
    }
    ghosts_ =
        Plan(comm, rows.ghosts).fetch([&](int row) { return tagAt(row / nodes.equations()); });
  }

  /// Collective.
  std::vector<Contacts> ask(const std::vector<long long>& ids) const {
    return planFor(ids).fetch([&](int node) { return contactsOf(node); });
  }

 private:
  /// An id that nobody has comes back as node -1.
  Plan planFor(const std::vector<long long>& ids) const {
    std::vector<Ref> owners = nodes_.findOwners(ids);
    for (Ref& owner : owners) owner = owner.rank < 0 ? Ref{comm_.rank(), -1} : owner;
    return {comm_, owners};
  }

  Tag tagAt(int node) const { return node < 0 || tagOf_[node] < 0 ? Tag() : tags_[tagOf_[node]]; }

  bool isFlat(int node) const {
    const int row = node * nodes_.equations();
    // The diagonal, then two couplings for each axis.
    std::array<double, 7> sizes = {};
    for (std::size_t e = rows_.start[row]; e < rows_.start[row + 1]; ++e) {
      double size = std::abs(rows_.value[e]);
      for (double& larger : sizes)
        if (size > larger) std::swap(size, larger);
    }
    return hasTwoStrongAxes(sizes);
  }

  Contacts contactsOf(int node) const {
    Contacts contacts{tagAt(node), {}};
    if (contacts.own.region < 0) return contacts;
    const int n = nodes_.equations();
    double strongest[3] = {};
    for (std::size_t e = rows_.start[node * n]; e < rows_.start[node * n + 1]; ++e) {
      const int column = rows_.column[e];
      const Tag tag = column < rows_.rows ? tagAt(column / n) : ghosts_[column - rows_.rows];
      if (tag.region < 0 || tag.region == contacts.own.region) continue;
      int place = 0;
      while (place < 2 && contacts.others[place].region >= 0 &&
             contacts.others[place].region != tag.region)
        ++place;
      if (std::abs(rows_.value[e]) <= strongest[place]) continue;
      strongest[place] = std::abs(rows_.value[e]);
      contacts.others[place] = tag;
    }
    return contacts;
  }

  const Communicator& comm_;
  const NodeMap& nodes_;
  const CompositeRows& rows_;
  std::vector<int> tagOf_;
  std::vector<Tag> tags_;
  std::vector<Tag> ghosts_;
};

/// The region that a face of a piece's own nodes meets node for node, or -1. The contacts cover
/// `face`, which includes the layers that the piece has taken.
int matchOf(int region, const Span& own, const Span& face, const Contacts* contacts) {
  const auto at = [&](const Point& p) -> const Contacts& {
    return contacts[face.indexOf(p[0], p[1], p[2])];
  };
  Point middle = {};
  for (int axis = 0; axis < 3; ++axis)
    middle[axis] = own.lower[axis] + static_cast<int>(own.extent(axis) / 2);
  const int other = at(middle).others[0].region;
  if (other <= region) return -1;

  bool matches = true;
  long long flat = 0;
  forEachPoint(own, [&](const Point& p) {
    const Tag* partner = at(p).in(other);
    matches = matches && partner != nullptr;
    for (int axis = 0; axis < 3 && matches; ++axis) {
      Point before = p;
      if (--before[axis] < own.lower[axis]) continue;
      const Point& from = at(before).in(other)->at;
      matches = std::abs(from[0] - partner->at[0]) + std::abs(from[1] - partner->at[1]) +
                    std::abs(from[2] - partner->at[2]) ==
                1;
    }
    flat += matches && (partner->flat || at(p).own.flat) ? 1 : 0;
  });
  return matches && shouldShareSeam(static_cast<double>(flat) / static_cast<double>(own.volume()))
             ? other
             : -1;
}

/// A piece while it takes layers.
struct Growing {
  Piece& piece;
  Span own;
  std::unordered_set<long long> taken;

  /// Beside a layer that it took before, a third region may fill the corner.
  void take(int axis, int side, int other, const Span& face, const Contacts* contacts) {
    Span span = piece.span;
    const int layer = side == 0 ? --span.lower[axis] : ++span.upper[axis];
    piece = resized(piece, span);
    forEachPoint(face, [&](Point p) {
      const Contacts& around = contacts[face.indexOf(p[0], p[1], p[2])];
      const Tag* partner = around.own.region == piece.region ? around.in(other) : nullptr;
      for (const Tag& third : around.others)
        if (around.own.region != piece.region && third.region > piece.region &&
            taken.count(third.id) == 0)
          partner = &third;
      p[axis] = layer;
      if (partner != nullptr && taken.insert(partner->id).second)
        piece.nodes[span.indexOf(p[0], p[1], p[2])] = partner->id;
    });
  }
};

bool hasSeveralRegions(const Communicator& comm, const std::vector<Piece>& pieces) {
  long long least = noNode;
  long long most = -1;
  for (const Piece& piece : pieces) {
    least = std::min<long long>(least, piece.region);
    most = std::max<long long>(most, piece.region);
  }
  return comm.least(least) < -comm.least(-most);
}

/// Whether no node is listed twice. Most layouts with shared seams list too many to begin with.
bool areDisjoint(const Communicator& comm, const NodeMap& nodes, const std::vector<Piece>& pieces) {
  long long listed = 0;
  for (const Piece& piece : pieces)
    listed += piece.span.volume() - std::count(piece.nodes.begin(), piece.nodes.end(), noNode);
  if (comm.count(listed - nodes.size()) > 0) return false;

  constexpr std::size_t batch = 1024;
  std::vector<char> seen(nodes.size());
  std::vector<long long> foreign;
  bool twice = false;
  const auto see = [&](int node) { twice = std::exchange(seen[node], 1) != 0 || twice; };
  for (const Piece& piece : pieces)
    for (std::size_t first = 0; first < piece.nodes.size(); first += batch) {
      int local[batch];
      const std::size_t count = std::min(batch, piece.nodes.size() - first);
      nodes.findLocal(&piece.nodes[first], count, local);
      for (std::size_t n = 0; n < count; ++n)
        local[n] >= 0 ? see(local[n]) : foreign.push_back(piece.nodes[first + n]);
    }
  Mail<int> mail;
  for (const Ref& owner : nodes.findOwners(foreign))
    if (owner.rank >= 0) mail[owner.rank].push_back(owner.index);
  for (const int node : comm.collect(mail)) see(node);
  return !comm.any(twice);
}

}  // namespace

long long shareFaces(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                     const std::function<bool(int region)>& mayShare, std::vector<Piece>& pieces) {
  if (!hasSeveralRegions(comm, pieces)) return 0;
  trimPieces(comm, nodes, pieces);
  if (!areDisjoint(comm, nodes, pieces)) return 0;
  std::vector<Growing> growing;
  std::vector<Tag> faces;
  for (Piece& piece : pieces) {
    if (!mayShare(piece.region)) continue;
    growing.push_back({piece, piece.span, {}});
    for (int face = 0; face < 6; ++face)
      if (hasFaces(piece, face / 2))
        forEachPoint(faceOf(piece.span, face / 2, face % 2), [&](const Point& at) {
          faces.push_back({piece.region, at, false, idAt(piece, at)});
        });
  }
  const Directory directory(comm, nodes, rows, faces);

  long long shared = 0;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    std::vector<long long> ids;
    for (const Growing& one : growing)
      forEachPoint(faceOf(one.piece.span, axis, side),
                   [&](const Point& at) { ids.push_back(idAt(one.piece, at)); });
    const std::vector<Contacts> contacts = directory.ask(ids);
    const Contacts* next = contacts.data();
    for (Growing& one : growing) {
      const Span whole = faceOf(one.piece.span, axis, side);
      const int other = one.own.extent(axis) > 1
                            ? matchOf(one.piece.region, faceOf(one.own, axis, side), whole, next)
                            : -1;
      if (other >= 0) one.take(axis, side, other, whole, next);
      shared += other >= 0 ? 1 : 0;
      next += whole.volume();
    }
  }
  return comm.count(shared);
}

}  // namespace RegionMG::Details
