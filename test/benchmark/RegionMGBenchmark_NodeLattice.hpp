#ifndef REGIONMGBENCHMARK_NODELATTICE_HPP
#define REGIONMGBENCHMARK_NODELATTICE_HPP

#include <optional>
#include <vector>

#include "RegionMGBenchmark_Contender.hpp"

namespace RegionMG::Benchmark {

/// A system whose nodes are one lattice, however they are numbered.
struct NodeLattice {
  Lattice lattice;
  int equations = 1;
  /// The ranges whose nodes, one range after the other, are this rank's nodes in their local order.
  std::vector<Range> owned;
};

/// Collective. Reads the lattice off the task's layout. Gives nothing unless that is one structured
/// region of which each rank owns whole ranges.
std::optional<NodeLattice> nodeLatticeOf(const Task& task);

}  // namespace RegionMG::Benchmark

#endif
