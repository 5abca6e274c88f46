#include "RegionMG_FindUnknowns.hpp"

#include <cmath>

#include "RegionMG_OrderedLattice.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {
namespace {

constexpr int samples = 48;

/// One way to group the rows into nodes.
struct Grouping {
  Unknowns unknowns;
  long long nodes;

  bool byNode() const { return unknowns.ordering == Ordering::Node; }
  long long nodeOf(long long id) const { return byNode() ? id / unknowns.equations : id % nodes; }
  long long equationOf(long long id) const {
    return byNode() ? id % unknowns.equations : id / nodes;
  }
  long long idOf(long long node, int c) const {
    return byNode() ? node * unknowns.equations + c : c * nodes + node;
  }
};

/// What a row shows under a grouping. Ranks add them up, so all are 0 for another rank's row.
enum Fact {
  degree,     ///< The other nodes in its columns,
  signature,  ///< and a hash of their ids.
  within,     ///< The other equations of its node that it is coupled to.
  dense,      ///< Whether its columns are whole nodes.
  mixes,      ///< Whether it is coupled to another equation at all,
  skips,      ///< to one that is not next to its own,
  crosses,    ///< or to one at another node,
  entangled,  ///< and with a quarter of its weight.
  cancels,    ///< Whether its entries for other equations sum to nothing, as in elasticity.
  conserves,  ///< Whether all its entries do.
  decibels,   ///< The size of its couplings within its equation.
  factCount
};

void readFacts(const NodeMap& ids, const CompositeRows& rows, int row, const Grouping& grouping,
               long long* facts) {
  constexpr std::size_t longestRow = 1024;
  const std::size_t length = rows.start[row + 1] - rows.start[row];
  if (length > longestRow) return;
  const long long node = grouping.nodeOf(ids.idOf(row));
  const long long equation = grouping.equationOf(ids.idOf(row));
  std::vector<long long> others;
  others.reserve(length);
  double sum = 0;
  double own = 0;
  double mixed = 0;
  double mixedSum = 0;
  double crossing = 0;
  for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) {
    const int column = rows.column[e];
    const long long id = column < rows.rows ? ids.idOf(column) : rows.ghostIds[column - rows.rows];
    const long long other = grouping.nodeOf(id);
    const long long apart = std::abs(grouping.equationOf(id) - equation);
    const double size = std::abs(rows.value[e]);
    sum += rows.value[e];
    if (other != node) others.push_back(other);
    if (other != node) (apart == 0 ? own : crossing) += size;
    if (apart == 0) continue;
    mixed += size;
    mixedSum += rows.value[e];
    facts[within] += other == node ? 1 : 0;
    if (apart > 1 && size > 0) facts[skips] = 1;
  }
  if (!std::isnormal(own + crossing)) return;
  std::sort(others.begin(), others.end());
  others.erase(std::unique(others.begin(), others.end()), others.end());
  facts[degree] = static_cast<long long>(others.size());
  for (const long long other : others) facts[signature] += scattered(other, 1LL << 40);
  facts[dense] = static_cast<int>(length == (others.size() + 1) * grouping.unknowns.equations);
  facts[mixes] = static_cast<int>(mixed > 0);
  facts[crosses] = static_cast<int>(crossing > 0);
  facts[entangled] = static_cast<int>(3 * crossing > own);
  facts[cancels] = static_cast<int>(std::abs(mixedSum) <= 0.1 * mixed);
  facts[conserves] = static_cast<int>(std::abs(sum) <= 0.05 * (own + mixed));
  facts[decibels] = std::llround(10 * std::log10(own > 0 ? own : crossing));
}

/// The facts of the sampled nodes whose rows all have neighbours.
class Evidence {
 public:
  Evidence(const Unknowns& unknowns, const long long* facts) : unknowns_(unknowns) {
    const int n = unknowns.equations;
    std::vector<long long> sizes(n);
    for (int s = 0; s < samples; ++s, facts += n * factCount) {
      const auto ofRow = [&](int c, Fact fact) { return facts[c * factCount + fact]; };
      const auto everyRow = [&](const auto& holds) {
        bool all = true;
        for (int c = 0; c < n; ++c) all = all && holds(c);
        return all;
      };
      if (!everyRow([&](int c) { return ofRow(c, degree) > 0; })) continue;
      ++nodes_;
      if (everyRow([&](int c) { return ofRow(c, signature) == ofRow(0, signature); })) ++alike_;
      if (everyRow([&](int c) { return ofRow(c, within) == n - 1; })) ++full_;
      for (const Fact fact : {within, mixes, skips, crosses})
        if (!everyRow([&](int c) { return ofRow(c, fact) == 0; })) counts_[fact] += n;
      for (int c = 0; c < n; ++c) {
        for (const Fact fact : {dense, entangled, cancels, conserves})
          counts_[fact] += ofRow(c, fact);
        sizes[c] += ofRow(c, decibels);
      }
      // A lattice in a plane gives a node 2, 4 or 8 neighbours, or fewer on its boundary.
      const long long neighbours = ofRow(0, degree);
      neighbours_ += neighbours;
      if (neighbours == 6 || neighbours == 18 || neighbours == 20 || neighbours == 26) ++solid_;
    }
    const auto [least, most] = std::minmax_element(sizes.begin(), sizes.end());
    unlike_ = *most - *least > 20 * nodes_;
  }

  const Unknowns& unknowns() const { return unknowns_; }

  /// Whether the rows of a node are coupled to the same nodes.
  bool patternFits() const { return 8 * nodes_ >= samples && 4 * alike_ >= 3 * nodes_; }

  /// A thin scalar lattice, and a discontinuous method's cells, have the pattern of a system too.
  bool valuesFit() const {
    const bool coupled = mostly(within) || (mostly(mixes) && mostly(cancels));
    if (unknowns_.ordering == Ordering::Component && !coupled) return false;
    if (mostly(cancels) || unlike_) return true;
    if (!mostly(conserves) && (mostly(skips) || (mostly(dense) && !mostly(entangled)))) return true;
    if (mostly(entangled)) return false;
    return 8 * solid_ > nodes_ || mostly(dense) || (mostly(skips) && (isFull() || mostly(crosses)));
  }

  /// Whether fewer equations would split what belongs together. Too many components are the
  /// slices of fewer, and have as many neighbours.
  bool supersedes(const Evidence& fewer) const {
    if (unknowns_.ordering != fewer.unknowns_.ordering) return false;
    if (unknowns_.ordering == Ordering::Node) return isFull() || mostly(cancels);
    return 4 * neighbours_ * fewer.nodes_ < 3 * fewer.neighbours_ * nodes_;
  }

 private:
  bool mostly(Fact fact) const { return 2 * counts_[fact] > nodes_ * unknowns_.equations; }
  bool isFull() const { return 2 * full_ > nodes_; }

  Unknowns unknowns_;
  long long nodes_ = 0;
  long long neighbours_ = 0;
  long long alike_ = 0;
  long long full_ = 0;   ///< Nodes whose equations are all coupled to each other.
  long long solid_ = 0;  ///< Nodes with as many neighbours as in a lattice of three axes.
  bool unlike_ = false;  ///< One equation's couplings are a hundred times another's.
  std::array<long long, factCount> counts_ = {};
};

/// The ids of some rows, which every rank gets.
std::vector<long long> sampleIds(const Communicator& comm, const NodeMap& ids, long long total) {
  const long long before = comm.countBefore(ids.size());
  std::vector<long long> sample(samples);
  for (int s = 0; s < samples; ++s) {
    const long long row = scattered(s, total) - before;
    if (row >= 0 && row < ids.size()) sample[s] = ids.idOf(static_cast<int>(row));
  }
  reduceEach(comm, sample, MPI_SUM);
  return sample;
}

std::vector<Evidence> gatherEvidence(const Communicator& comm, const NodeMap& ids,
                                     const CompositeRows& rows,
                                     const std::vector<Grouping>& groupings, long long total) {
  const std::vector<long long> sample = sampleIds(comm, ids, total);
  std::vector<long long> facts;
  for (const Grouping& grouping : groupings)
    for (const long long sampled : sample)
      for (int c = 0; c < grouping.unknowns.equations; ++c) {
        const long long id = grouping.idOf(grouping.nodeOf(sampled), c);
        int row = -1;
        ids.findLocal(&id, 1, &row);
        facts.resize(facts.size() + factCount);
        if (row >= 0) readFacts(ids, rows, row, grouping, &facts[facts.size() - factCount]);
      }
  reduceEach(comm, facts, MPI_SUM);
  std::vector<Evidence> evidence;
  const long long* next = facts.data();
  for (const Grouping& grouping : groupings) {
    evidence.emplace_back(grouping.unknowns, next);
    next += samples * grouping.unknowns.equations * factCount;
  }
  return evidence;
}

}  // namespace

Unknowns findUnknowns(const Communicator& comm, const NodeMap& ids, const CompositeRows& rows,
                      Unknowns given) {
  const long long total = comm.count(rows.rows);
  const auto [least, most] = ids.idRange();
  const bool open = given.equations == 0;
  std::vector<Grouping> groupings;
  for (const Ordering ordering : {Ordering::Node, Ordering::Component})
    for (int n = open ? 2 : given.equations; n <= (open ? maxEquations : given.equations); ++n) {
      const bool whole = ordering == Ordering::Node ? least % n == 0 && (most + 1) % n == 0
                                                    : least == 0 && most + 1 == total;
      if (whole && total % n == 0 &&
          (given.ordering == Ordering::Auto || given.ordering == ordering))
        groupings.push_back({{n, ordering}, total / n});
    }
  const Unknowns plain{std::max(given.equations, 1), Ordering::Node};
  if (groupings.empty()) return plain;

  std::optional<Evidence> best;
  for (const Evidence& evidence : gatherEvidence(comm, ids, rows, groupings, total)) {
    if (!evidence.patternFits() || (open && !evidence.valuesFit())) continue;
    if (!best || evidence.supersedes(*best)) best = evidence;
  }
  return best ? best->unknowns() : plain;
}

}  // namespace RegionMG::Details
