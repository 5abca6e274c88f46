#ifndef REGIONMG_ROWPROBE_HPP
#define REGIONMG_ROWPROBE_HPP

#include "RegionMG_OrderedLattice.hpp"

namespace RegionMG::Details {

/// The places of a node's neighbours minus its own: ascending, distinct, and without zero.
using Offsets = std::vector<long long>;

/// Looks at chosen rows of the matrix graph, in one of two orders. With an IdRule, places follow
/// the ids of all nodes, every rank asks the same questions, and all hear the answers. Without
/// one, places are this rank's local nodes, and nothing is sent.
class RowProbe {
 public:
  /// The offset of all nodes that have no place.
  static constexpr long long elsewhere = -(1LL << 62);

  RowProbe(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
           const std::optional<IdRule>& rule)
      : comm_(comm), nodes_(nodes), rows_(rows), rule_(rule) {}

  const std::optional<IdRule>& rule() const { return rule_; }
  long long size() const { return rule_ ? rule_->count : nodes_.size(); }
  long long placeOf(int node) const { return rule_ ? rule_->placeOf(nodes_.idOf(node)) : node; }

  /// The local node at a place, or -1.
  int nodeAt(long long place) const {
    int node = static_cast<int>(place);
    if (rule_) {
      const long long id = rule_->idOf(place);
      nodes_.findLocal(&id, 1, &node);
    }
    return node;
  }

  /// Calls f(column) for each nonzero in a local node's rows.
  template <class F>
  void forEachColumn(int node, const F& f) const {
    const std::size_t n = nodes_.equations();
    for (std::size_t e = rows_.start[node * n]; e < rows_.start[(node + 1) * n]; ++e)
      if (rows_.value[e] != 0) f(rows_.column[e]);
  }

  /// `width` numbers per place, which start at zero and which answer(place, offsets, numbers) sets
  /// on the rank that has the row.
  template <class F>
  std::vector<long long> ask(const std::vector<long long>& places, std::size_t width,
                             const F& answer) const {
    std::vector<long long> answers(places.size() * width);
    Offsets offsets;
    for (std::size_t p = 0; p < places.size(); ++p) {
      const int node = nodeAt(places[p]);
      if (node < 0) continue;
      readOffsets(node, places[p], offsets);
      answer(places[p], offsets, &answers[p * width]);
    }
    if (rule_) reduceEach(comm_, answers, MPI_SUM);
    return answers;
  }

 private:
  void readOffsets(int node, long long place, Offsets& offsets) const {
    offsets.clear();
    const int n = nodes_.equations();
    forEachColumn(node, [&](int column) {
      const long long offset = column < rows_.rows ? placeOf(n == 1 ? column : column / n) - place
                               : rule_ ? rule_->placeOf(rows_.ghostIds[column - rows_.rows]) - place
                                       : elsewhere;
      if (offset != 0 && (offsets.empty() || offsets.back() != offset)) offsets.push_back(offset);
    });
    std::sort(offsets.begin(), offsets.end());
    offsets.erase(std::unique(offsets.begin(), offsets.end()), offsets.end());
  }

  const Communicator& comm_;
  const NodeMap& nodes_;
  const CompositeRows& rows_;
  std::optional<IdRule> rule_;
};

}  // namespace RegionMG::Details

#endif
