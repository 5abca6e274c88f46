#include <cmath>
#include <string>

#include "RegionMG_Error.hpp"
#include "RegionMG_MeshChecks.hpp"
#include "RegionMG_Shape.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using std::to_string;

bool inRange(int index, std::size_t count) {
  return index >= 0 && static_cast<std::size_t>(index) < count;
}

std::string withName(const char* kind, long long id, const std::string& name) {
  return kind + to_string(id) + (name.empty() ? "" : " \"" + name + '"');
}

std::string labelOfElement(const Mesh& mesh, std::size_t e) {
  const Element& element = mesh.elements[e];
  const long long id = mesh.elementIds.empty() ? static_cast<long long>(e) + 1 : mesh.elementIds[e];
  return "element " + to_string(id) + " (" + topologyOf(element.type).name + ", block " +
         to_string(mesh.blocks[element.block].id) + ")";
}

/// What is wrong with an element, or nothing.
std::string faultOf(const Element& element, const Mesh& mesh) {
  const Topology& topology = topologyOf(element.type);
  if (topology.dimension != mesh.dimension)
    return " cannot be part of a mesh in " + to_string(mesh.dimension) + " dimensions";
  if (repeatsANode(element)) return " is collapsed: it lists a node twice";
  for (const ShapeSample& sample : quadratureOf(element.type))
    if (!(mapSample(sample, element, mesh.points).weight > 0))
      return " is inverted or flat: its Jacobian is not positive; check the order of its nodes";
  return {};
}

void requireOneEach(const std::vector<long long>& ids, std::size_t count, const char* idName,
                    const char* itemName) {
  if (!ids.empty() && ids.size() != count)
    throw InputError("the mesh has " + to_string(ids.size()) + idName + to_string(count) +
                     itemName);
}

}  // namespace

std::string Details::labelOf(const ElementBlock& block) {
  return withName("block ", block.id, block.name);
}

std::string Details::labelOf(const SideSet& set) { return withName("side set ", set.id, set.name); }

std::string Details::outOfRange(const std::string& what, int index, std::size_t count) {
  return " refers to " + what + " " + to_string(index + 1LL) + ", outside 1 to " + to_string(count);
}

void Details::validateIndices(const Mesh& mesh) {
  const std::size_t nodes = mesh.points.size();
  if (mesh.elements.empty()) throw InputError("the mesh has no elements");
  requireOneEach(mesh.nodeIds, nodes, " node ids for ", " points");
  requireOneEach(mesh.elementIds, mesh.elements.size(), " element ids for ", " elements");
  for (std::size_t node = 0; node < nodes; ++node)
    for (const double x : mesh.points[node])
      if (!std::isfinite(x))
        throw InputError("a coordinate of node " + to_string(node + 1) + " is NaN or infinite");

  for (std::size_t e = 0; e < mesh.elements.size(); ++e) {
    const Element& element = mesh.elements[e];
    if (!inRange(element.block, mesh.blocks.size()))
      throw InputError("element " + to_string(e + 1) +
                       outOfRange("block", element.block, mesh.blocks.size()));
    for (int c = 0; c < topologyOf(element.type).corners; ++c)
      if (!inRange(element.corners[c], nodes))
        throw InputError(labelOfElement(mesh, e) + outOfRange("node", element.corners[c], nodes));
  }
  for (const NodeSet& set : mesh.nodeSets)
    for (const int node : set.nodes)
      if (!inRange(node, nodes))
        throw InputError("node set " + to_string(set.id) + outOfRange("node", node, nodes));
  for (const SideSet& set : mesh.sideSets)
    for (const Side& side : set.sides)
      if (!inRange(side.element, mesh.elements.size()))
        throw InputError(labelOf(set) + outOfRange("element", side.element, mesh.elements.size()));
}

void validateMesh(const Mesh& mesh) {
  validateIndices(mesh);
  for (std::size_t e = 0; e < mesh.elements.size(); ++e)
    if (const std::string fault = faultOf(mesh.elements[e], mesh); !fault.empty())
      throw InputError(labelOfElement(mesh, e) + fault);
  for (const SideSet& set : mesh.sideSets)
    for (const auto& [element, side] : set.sides) {
      const std::size_t sides = topologyOf(mesh.elements[element].type).sides.size();
      if (!inRange(side, sides)) throw InputError(labelOf(set) + outOfRange("side", side, sides));
    }
}

}  // namespace RegionMG
