#include "RegionMG_FindLayout.hpp"

#include <algorithm>
#include <string>

#include "RegionMG_Error.hpp"
#include "RegionMG_Lattice.hpp"
#include "RegionMG_MeshRanks.hpp"

namespace RegionMG::Details {
namespace {

void sortAndRemoveRepeats(std::vector<long long>& ids) {
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

/// The elements with each node id replaced by its place among the sorted ids.
std::vector<Element> localElements(const std::vector<Connectivity<long long>>& groups,
                                   const std::vector<long long>& ids) {
  std::vector<Element> elements;
  for (const auto& [type, nodes] : groups) {
    const Topology& topology = topologyOf(type);
    if (nodes.size() % topology.corners != 0)
      throw InputError(std::string("the ") + topology.name + " connectivity has " +
                       std::to_string(nodes.size()) + " node ids, which is no multiple of " +
                       std::to_string(topology.corners));
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      if (n % topology.corners == 0) elements.push_back({type, 0, {}});
      elements.back().corners[n % topology.corners] =
          static_cast<int>(std::lower_bound(ids.begin(), ids.end(), nodes[n]) - ids.begin());
    }
  }
  return elements;
}

}  // namespace

RegionLayout<long long> findRegionLayout(const std::vector<Connectivity<long long>>& groups,
                                         const Teuchos::Comm<int>& comm) {
  const MeshRanks ranks(comm);
  std::vector<long long> ids;
  std::vector<Element> elements;
  std::vector<Lattice> lattices;
  ranks.together([&] {
    for (const auto& group : groups) ids.insert(ids.end(), group.nodes.begin(), group.nodes.end());
    sortAndRemoveRepeats(ids);
    elements = localElements(groups, ids);
    lattices = findLattices(elements, ids.size(), findNeighbours(elements, ids.size()),
                            std::vector<int>(elements.size(), 0), 1);
  });

  RegionLayout<long long> layout;
  const auto found = static_cast<long long>(lattices.size());
  int region = static_cast<int>(ranks.sumOfLowerRanks(found));
  std::vector<bool> inBox(elements.size(), false);
  for (const Lattice& lattice : lattices) {
    for (const int element : lattice.elements) inBox[element] = true;
    std::vector<long long> nodes;
    nodes.reserve(lattice.nodes.size());
    for (const int node : lattice.nodes) nodes.push_back(ids[node]);
    const Ijk extent = lattice.nodeExtent();
    layout.addBox(region++, {0, 0, 0}, {extent[0] - 1, extent[1] - 1, extent[2] - 1},
                  std::move(nodes));
  }

  std::vector<long long> rest;
  for (std::size_t e = 0; e < elements.size(); ++e)
    for (int c = 0; !inBox[e] && c < topologyOf(elements[e].type).corners; ++c)
      rest.push_back(ids[elements[e].corners[c]]);
  sortAndRemoveRepeats(rest);
  const int lastRegion = static_cast<int>(ranks.sum(found));
  if (!rest.empty()) layout.addUnstructured(lastRegion, std::move(rest));
  return layout;
}

}  // namespace RegionMG::Details
