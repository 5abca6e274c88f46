#include "RegionMG_BlockGrower.hpp"

#include <cstdlib>
#include <utility>

#include "RegionMG_FaceGrowth.hpp"
#include "RegionMG_LatticeRules.hpp"

namespace RegionMG::Details {
namespace {

using Point = Motion::Point;

enum class Use : char { Free, Tried, OnFace, Inside };

struct Mark {
  int block = -1;      ///< The last one that held the node,
  Point at = {};       ///< and where. Until then, the least indices of its neighbours on the face,
  Point upper = {};    ///< their greatest,
  short contacts = 0;  ///< and their number.
  Use use = Use::Free;
  bool bent = false;  ///< It has a neighbour in the box that is not next to it.
};

int stepsBetween(const Point& a, const Point& b) {
  return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

class BlockGrower {
 public:
  BlockGrower(const NodeGraph& graph, Shape stencil)
      : graph_(graph),
        comm_(graph.comm()),
        stencil_(stencil),
        narrow_(isNarrow(stencil)),
        dimensions_(dimensionsOf(stencil)),
        marks_(graph_.ownNodes()) {}

  /// Starts a box of three layers each way. Returns false if no rank has a seed left.
  bool plant() {
    std::vector<int> cube = nextCube();
    if (comm_.all(cube.empty())) {
      seeds_ = findSeeds(
          graph_, sampleWhere(graph_, [&](int node) { return marks_[node].use == Use::Free; }));
      cube = nextCube();
    }
    const long long first = comm_.least(cube.empty() ? comm_.size() : comm_.rank());
    if (first == comm_.size()) return false;
    ++block_;
    span_ = {{-1, -1, 2 - dimensions_}, {1, 1, dimensions_ - 2}};
    members_.clear();
    for (std::vector<int>& face : faces_) face.clear();
    for (int slot = 0; slot < slotCount && first == comm_.rank(); ++slot)
      if (cube[slot] >= 0)
        add(cube[slot], {offsetOf(slot, 0), offsetOf(slot, 1), offsetOf(slot, 2)});
    return true;
  }

  void grow() {
    std::array<bool, 3> halved = {};
    for (bool again = true; again;) {
      again = false;
      growFaces(dimensions_, [&](int face) {
        const Advance outcome = again || halved[face / 2] ? Advance::Blocked : advance(face);
        if (outcome == Advance::Closed) {
          halve(face / 2);
          halved[face / 2] = again = true;
        }
        return outcome;
      });
    }
  }

  /// Returns whether the box is large enough to be kept.
  bool take(Blocks& blocks) {
    const bool kept = span_.volume() >= LatticeRules::smallestLattice;
    for (const int node : members_) {
      Mark& mark = marks_[node];
      if (!kept) {
        mark.use = std::max(mark.use, Use::Tried);
        continue;
      }
      blocks.covered += mark.use < Use::OnFace ? 1 : 0;
      mark.use = isOnRim(mark.at, noAxis) ? Use::OnFace : Use::Inside;
      blocks.nodes.push_back({mark.at, blocks.count, node});
    }
    blocks.count += kept ? 1 : 0;
    blocks.copies += kept ? span_.volume() : 0;
    return kept;
  }

 private:
  static constexpr int noAxis = -1;

  bool mayJoin(int node) const {
    return marks_[node].use < (narrow_ ? Use::OnFace : Use::Inside) && !graph_.isHub(node) &&
           !graph_.isLone(node);
  }

  /// The nodes around the last seed that is still free, by slot; or nothing.
  std::vector<int> nextCube() {
    for (; !seeds_.empty(); seeds_.pop_back()) {
      const Seed& seed = seeds_.back();
      if (seed.stencil != stencil_ || marks_[seed.star[0].first].use != Use::Free) continue;
      std::vector<int> cube = cubeAround(graph_, seed);
      const auto isOpen = [&](int node) { return node < 0 || mayJoin(node); };
      if (!cube.empty() && std::all_of(cube.begin(), cube.end(), isOpen)) return cube;
    }
    return {};
  }

  /// Whether a site lies at an end of the box, along any axis but one.
  bool isOnRim(const Point& at, int except) const {
    for (int a = 0; a < dimensions_; ++a)
      if (a != except && (at[a] == span_.lower[a] || at[a] == span_.upper[a])) return true;
    return false;
  }

  void add(int node, const Point& at) {
    marks_[node].block = block_;
    marks_[node].at = at;
    members_.push_back(node);
    for (int a = 0; a < dimensions_; ++a) {
      if (at[a] == span_.lower[a]) faces_[2 * a].push_back(node);
      if (at[a] == span_.upper[a]) faces_[2 * a + 1].push_back(node);
    }
  }

  /// Calls f(neighbour, the node's indices) for all neighbours of some nodes, on their own ranks.
  template <class F>
  void tellNeighbours(const std::vector<int>& nodes, const F& f) const {
    struct Note {
      int node;
      Point from;
    };
    Mail<Note> mail;
    for (const int node : nodes) {
      const Point from = marks_[node].at;
      for (const int other : graph_.row(node))
        if (other < graph_.ownNodes()) {
          f(other, from);
        } else {
          mail[graph_.refOf(other).rank].push_back({graph_.refOf(other).index, from});
        }
    }
    for (const Note& note : comm_.collect(mail)) f(note.node, note.from);
  }

  /// The next layer must have one node for each site, coupled to the face as the stencil says.
  /// Where three blocks meet along an edge, two nodes on the rim are coupled through the third.
  /// A second try does without them.
  Advance advance(int face, bool lenient = false) {
    const int axis = face / 2;
    const int side = face % 2 == 0 ? -1 : 1;
    const int behind = (side > 0 ? span_.lower : span_.upper)[axis];
    std::vector<int> touched;
    double closing = 0;
    double met = 0;
    for (const int node : faces_[face])
      if (!narrow_ && marks_[node].use >= Use::OnFace && !isOnRim(marks_[node].at, axis)) ++met;
    std::vector<int> tellers;
    for (const int node : faces_[face])
      if (!std::exchange(marks_[node].bent, false) || !lenient) tellers.push_back(node);
    double bent = 0;
    tellNeighbours(tellers, [&](int node, const Point& from) {
      Mark& mark = marks_[node];
      if (mark.block == block_) {
        if (mark.at[axis] == from[axis] && stepsBetween(mark.at, from) > 1) {
          mark.bent = true;
          ++bent;
        }
        if (mark.at[axis] == behind) ++closing;
      } else if (mark.contacts++ == 0) {
        touched.push_back(node);
        mark.at = mark.upper = from;
      } else {
        for (int a = 0; a < 3; ++a) {
          mark.at[a] = std::min(mark.at[a], from[a]);
          mark.upper[a] = std::max(mark.upper[a], from[a]);
        }
      }
    });
    std::vector<int> layer;
    for (const int node : touched) {
      if (mayJoin(node) && locate(marks_[node], axis, side, lenient ? 2 : 0)) {
        layer.push_back(node);
      } else {
        marks_[node].contacts = 0;
      }
    }
    const double unlinked = narrow_ ? keepLinked(layer, axis) : 0;
    for (const int node : touched) marks_[node].contacts = 0;

    const auto area = static_cast<double>(span_.volume()) / static_cast<double>(span_.extent(axis));
    const auto [found, closings, mets, bents, unlinks, checksum] = comm_.sums(std::array{
        static_cast<double>(layer.size()), closing, met, bent, unlinked, checksumOf(layer, axis)});
    if (closings >= area) return Advance::Closed;
    if (mets > 0) return Advance::Blocked;
    if (found != area || unlinks != 0 || checksum != 0)
      return bents > 0 && !lenient && !narrow_ ? advance(face, true) : Advance::Blocked;
    (side > 0 ? span_.upper : span_.lower)[axis] += side;
    faces_[face].clear();
    for (const int node : layer) add(node, marks_[node].at);
    return Advance::Done;
  }

  /// Sums to zero over the ranks if no site of a layer has two nodes while another has none, as
  /// beside an edge where five blocks meet.
  double checksumOf(const std::vector<int>& layer, int axis) const {
    long long sum = 0;
    for (const int a : {(axis + 1) % 3, (axis + 2) % 3}) {
      // The mean of 3 u (u + 1) over n layers is n^2 - 1.
      const long long mean = span_.extent(a) * span_.extent(a) - 1;
      for (const int node : layer) {
        const long long u = marks_[node].at[a] - span_.lower[a];
        sum += (a + 1) * (3 * u * (u + 1) - mean);
      }
    }
    return static_cast<double>(sum);
  }

  /// Turns the extent of a node's contacts with a face into its site, if it has one.
  bool locate(Mark& mark, int axis, int side, int mayLack) const {
    Shape expected = stencil_ & sides_[2 * axis + (side > 0 ? 0 : 1)];
    for (int a = 0; a < dimensions_; ++a) {
      if (a == axis) continue;
      const int width = mark.upper[a] - mark.at[a];
      if (!narrow_) {
        const bool atLowerEnd = width == 1 && mark.at[a] == span_.lower[a];
        if (width != 2 && !atLowerEnd && (width != 1 || mark.upper[a] != span_.upper[a]))
          return false;
        mark.at[a] += atLowerEnd ? 0 : 1;
      }
      if (mark.at[a] == span_.lower[a]) expected &= ~sides_[2 * a];
      if (mark.at[a] == span_.upper[a]) expected &= ~sides_[2 * a + 1];
    }
    mark.at[axis] += side;
    const int lacking = __builtin_popcount(expected) - mark.contacts;
    return lacking >= 0 && lacking <= mayLack;
  }

  /// Under a narrow stencil, a node on the face's rim has several neighbours outside the box. The
  /// one in the layer is coupled to the layer's other nodes. Returns the links that are missing.
  double keepLinked(std::vector<int>& layer, int axis) {
    constexpr short doubtful = 1;
    constexpr short linked = 2;
    std::vector<int> fresh;
    for (const int node : std::exchange(layer, {}))
      if (!isOnRim(marks_[node].at, axis)) {
        marks_[node].contacts = linked;
        fresh.push_back(node);
      }
    double missing = 0;
    for (int round = 0; round < dimensions_; ++round) {
      const std::vector<int> tellers = std::exchange(fresh, {});
      for (const int node : tellers) {
        layer.push_back(node);
        for (int a = 0; a < dimensions_; ++a)
          if (a != axis)
            missing += static_cast<int>(marks_[node].at[a] > span_.lower[a]) +
                       static_cast<int>(marks_[node].at[a] < span_.upper[a]);
      }
      tellNeighbours(tellers, [&](int node, const Point& from) {
        Mark& mark = marks_[node];
        int distance = 0;
        for (int a = 0; a < 3; ++a) distance += std::abs(mark.at[a] - from[a]);
        if (mark.contacts == 0 || distance != 1) return;
        --missing;
        if (std::exchange(mark.contacts, linked) == doubtful) fresh.push_back(node);
      });
    }
    return missing;
  }

  /// No node may be in a box twice, so a ring becomes two boxes.
  void halve(int axis) {
    span_.upper[axis] = span_.lower[axis] + std::max(2, static_cast<int>(span_.extent(axis) / 2));
    for (std::vector<int>& face : faces_) face.clear();
    for (const int node : std::exchange(members_, {})) {
      marks_[node].block = -1;
      if (marks_[node].at[axis] <= span_.upper[axis]) add(node, marks_[node].at);
    }
  }

  static constexpr std::array<Shape, 6> sides_ = {sideOf(0, -1), sideOf(0, 1),  sideOf(1, -1),
                                                  sideOf(1, 1),  sideOf(2, -1), sideOf(2, 1)};

  const NodeGraph& graph_;
  const Communicator& comm_;
  Shape stencil_;
  bool narrow_;
  int dimensions_;
  std::vector<Mark> marks_;
  std::vector<Seed> seeds_;
  int block_ = -1;
  Span span_ = {};
  std::vector<int> members_;
  std::array<std::vector<int>, 6> faces_;
};

}  // namespace

Blocks growBlocks(const NodeGraph& graph, Shape stencil) {
  // So many small boxes in a row mean that only scraps are left.
  constexpr int mostDropped = 16;
  Blocks blocks;
  blocks.nodes.reserve(graph.ownNodes() + graph.ownNodes() / 4);
  BlockGrower grower(graph, stencil);
  for (int dropped = 0;
       dropped < mostDropped && blocks.count < LatticeRules::mostLattices && grower.plant();) {
    grower.grow();
    dropped = grower.take(blocks) ? 0 : dropped + 1;
  }
  blocks.covered = graph.comm().count(blocks.covered);
  return blocks;
}

}  // namespace RegionMG::Details
