#include "RegionMG_Lattice.hpp"

#include <algorithm>

namespace RegionMG::Details {
namespace {

/// A lattice of the given cells, copied from another. `source(at, extent)` gives the old position
/// of a new one, among the cells or among the nodes.
template <class Source>
Lattice copyFrom(const Lattice& from, const Ijk& cells, Source source) {
  Lattice to{from.dimension, cells, {}, {}};
  const Ijk nodes = to.nodeExtent();
  forEachIjk(cells, [&](Ijk at) { to.elements.push_back(from.elementAt(source(at, cells))); });
  forEachIjk(nodes, [&](Ijk at) { to.nodes.push_back(from.nodeAt(source(at, nodes))); });
  return to;
}

}  // namespace

Lattice slice(const Lattice& lattice, int axis, int firstLayer, int lastLayer) {
  Ijk cells = lattice.cells;
  cells[axis] = lastLayer - firstLayer;
  return copyFrom(lattice, cells, [&](Ijk at, const Ijk&) {
    at[axis] += firstLayer;
    return at;
  });
}

Lattice withLongestAxisFirst(const Lattice& lattice) {
  const Ijk& cells = lattice.cells;
  Ijk old = {0, 1, 2};
  std::stable_sort(old.begin(), old.begin() + lattice.dimension,
                   [&](int a, int b) { return cells[a] > cells[b]; });
  // An odd permutation of the axes would mirror the cells; reversing one axis mirrors them back.
  const bool odd = (old[0] + 1) % 3 != old[1];
  const Ijk sorted = {cells[old[0]], cells[old[1]], cells[old[2]]};
  return copyFrom(lattice, sorted, [&](Ijk at, const Ijk& extent) {
    if (odd) at[1] = extent[1] - 1 - at[1];
    Ijk source{};
    for (int axis = 0; axis < 3; ++axis) source[old[axis]] = at[axis];
    return source;
  });
}

}  // namespace RegionMG::Details
