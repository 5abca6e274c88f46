#ifndef REGIONMG_PLACEMENT_HPP
#define REGIONMG_PLACEMENT_HPP

#include "RegionMG_Composite.hpp"
#include "RegionMG_Grid.hpp"

namespace RegionMG::Details {

/// A copy of a shared node that is not the one that counts.
struct Secondary {
  int position;
  Ref primary;  ///< A rank, and a position there.
};

/// Consecutive positions that hold nodes with evenly spaced indices.
struct Run {
  int position;
  int index;
  int count;
  int stride;
};

/// Extends the last run by one node, or starts another.
inline void addToRuns(std::vector<Run>& runs, int position, int index) {
  if (!runs.empty()) {
    Run& run = runs.back();
    if (run.position + run.count == position) {
      if (run.count == 1) run.stride = index - run.index;
      if (index == run.index + 1LL * run.count * run.stride) {
        ++run.count;
        return;
      }
    }
  }
  runs.push_back({position, index, 1, 1});
}

/// Where the user's nodes lie in the boxes of the finest level: the pattern of Psi. It does not
/// depend on the matrix's values, so reuse keeps it.
struct Placement {
  /// A copy whose row its box cannot simply read, because another rank owns the row or because
  /// other copies need their share of it.
  struct Routed {
    int position;
    Ref node;
    bool primary;
  };

  Grid grid;
  int equations = 1;
  std::vector<Run> runs;       ///< The primary copies of this rank's own nodes.
  std::vector<Routed> routed;  ///< By position.
  std::vector<Secondary> secondaries;
  std::vector<int> unstructured;        ///< This rank's nodes that are in no box, ascending.
  std::vector<int> unstructuredRegion;  ///< For each of those.
  long long regions = 0;                ///< Over all ranks.

  std::size_t bytes() const {
    return bytesOf(runs) + bytesOf(routed) + bytesOf(secondaries) + bytesOf(unstructured) +
           bytesOf(unstructuredRegion);
  }
};

/// Turns pieces into boxes and finds every node's copies. Collective; throws InputError.
Placement place(const Communicator& comm, const NodeMap& nodes, Layout layout);

}  // namespace RegionMG::Details

#endif
