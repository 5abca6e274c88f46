#include "RegionMG_Extrusion.hpp"

#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {

void addRingCell(Mesh& mesh, int block, const std::vector<int>& inner,
                 const std::vector<int>& outer, std::size_t n) {
  const std::size_t next = (n + 1) % inner.size();
  mesh.elements.push_back(
      {ElementType::Quad4, block, {inner[n], outer[n], outer[next], inner[next]}});
}

Mesh extrude(const Mesh& plane, int layers, double height) {
  const int nodes = static_cast<int>(plane.points.size());
  const int elements = static_cast<int>(plane.elements.size());
  Mesh solid;
  solid.blocks = plane.blocks;
  solid.points.reserve(plane.points.size() * (layers + 1));
  solid.elements.reserve(plane.elements.size() * layers);
  for (int layer = 0; layer <= layers; ++layer)
    for (const Point& point : plane.points)
      solid.points.push_back({point[0], point[1], height * layer / layers});
  for (int layer = 0; layer < layers; ++layer)
    for (const Element& base : plane.elements) {
      const int corners = topologyOf(base.type).corners;
      Element swept{corners == 4 ? ElementType::Hex8 : ElementType::Wedge6, base.block, {}};
      for (int c = 0; c < 2 * corners; ++c)
        swept.corners[c] = base.corners[c % corners] + (layer + c / corners) * nodes;
      solid.elements.push_back(swept);
    }

  for (const NodeSet& set : plane.nodeSets) {
    NodeSet& swept = solid.nodeSets.emplace_back(NodeSet{set.id, set.name, {}});
    for (int layer = 0; layer <= layers; ++layer)
      for (const int node : set.nodes) swept.nodes.push_back(node + layer * nodes);
  }
  for (const SideSet& set : plane.sideSets) {
    SideSet& swept = solid.sideSets.emplace_back(SideSet{set.id, set.name, {}});
    for (int layer = 0; layer < layers; ++layer)
      for (const auto& [element, side] : set.sides)
        swept.sides.push_back({element + layer * elements, side});
  }
  return solid;
}

}  // namespace RegionMG::Details
