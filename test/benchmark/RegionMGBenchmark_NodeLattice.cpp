#include "RegionMGBenchmark_NodeLattice.hpp"

#include <algorithm>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Benchmark {
namespace {

using Box = RegionLayout<GlobalOrdinal>::Box;

/// The smallest range around the nodes of a box that this rank owns.
std::optional<Range> ownedPart(const Box& box, const std::function<bool(GlobalOrdinal)>& owns) {
  std::optional<Range> part;
  auto node = box.nodes.begin();
  Range{box.lower, box.upper}.forEach([&](const Index& at) {
    if (!owns(*node++)) return;
    if (!part) part = Range{at, at};
    for (int axis = 0; axis < 3; ++axis) {
      part->lower[axis] = std::min(part->lower[axis], at[axis]);
      part->upper[axis] = std::max(part->upper[axis], at[axis]);
    }
  });
  return part;
}

}  // namespace

std::optional<NodeLattice> nodeLatticeOf(const Task& task) {
  const System& system = task.system;
  NodeLattice result;
  result.equations = equationsOf(system);
  const auto localRow = localRowFinder(task);
  const auto firstRowOf = [&](GlobalOrdinal node) {
    return node == RegionLayout<GlobalOrdinal>::noNode ? -1 : localRow(node * result.equations);
  };

  bool fits = system.layout.unstructured().empty();
  long long nextRow = 0;
  Index& extents = result.lattice.extents;
  for (const Box& box : system.layout.boxes()) {
    fits = fits && box.region == 0;
    const auto part = ownedPart(box, [&](GlobalOrdinal node) { return firstRowOf(node) >= 0; });
    if (!part) continue;
    part->forEach([&](const Index& at) {
      fits = fits && firstRowOf(box.nodes[Range{box.lower, box.upper}.offset(at)]) == nextRow;
      nextRow += result.equations;
    });
    for (int axis = 0; axis < 3; ++axis) {
      fits = fits && part->lower[axis] >= 0;
      extents[axis] = std::max(extents[axis], part->upper[axis] + 1);
    }
    result.owned.push_back(*part);
  }
  fits = fits && nextRow == static_cast<long long>(localValuesOf(*system.b).size());

  MPI_Comm comm = rawComm(*task.comm);
  MPI_Allreduce(MPI_IN_PLACE, &fits, 1, MPI_CXX_BOOL, MPI_LAND, comm);
  MPI_Allreduce(MPI_IN_PLACE, extents.data(), 3, MPI_INT, MPI_MAX, comm);
  if (!fits) return std::nullopt;
  result.lattice.dimensions = extents[2] > 1 ? 3 : extents[1] > 1 ? 2 : 1;
  return result;
}

}  // namespace RegionMG::Benchmark
