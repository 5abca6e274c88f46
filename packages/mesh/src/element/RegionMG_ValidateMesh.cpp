#include <cmath>
#include <string>

#include "RegionMG_Error.hpp"
#include "RegionMG_Mesh.hpp"
#include "RegionMG_Shape.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using std::to_string;

bool inRange(int index, std::size_t count) {
  return index >= 0 && static_cast<std::size_t>(index) < count;
}

std::string outOfRange(const std::string& what, int index, std::size_t count) {
  return " refers to " + what + " " + to_string(index + 1LL) + ", outside 1 to " + to_string(count);
}

/// What is wrong with an element, or nothing.
std::string faultOf(const Element& element, const Mesh& mesh) {
  const Topology& topology = topologyOf(element.type);
  if (topology.dimension != mesh.dimension)
    return " cannot be part of a mesh in " + to_string(mesh.dimension) + " dimensions";
  for (int c = 0; c < topology.corners; ++c)
    if (!inRange(element.corners[c], mesh.points.size()))
      return outOfRange("node", element.corners[c], mesh.points.size());
  if (repeatsANode(element)) return " is collapsed: it lists a node twice";
  for (const ShapeSample& sample : quadratureOf(element.type))
    if (!(mapSample(sample, element, mesh.points).weight > 0))
      return " is inverted or flat: its Jacobian is not positive; check the order of its nodes";
  return {};
}

void validateSets(const Mesh& mesh) {
  for (const NodeSet& set : mesh.nodeSets)
    for (const int node : set.nodes)
      if (!inRange(node, mesh.points.size()))
        throw InputError("node set " + to_string(set.id) +
                         outOfRange("node", node, mesh.points.size()));
  for (const SideSet& set : mesh.sideSets)
    for (const auto& [element, side] : set.sides) {
      if (!inRange(element, mesh.elements.size()))
        throw InputError("side set " + to_string(set.id) +
                         outOfRange("element", element, mesh.elements.size()));
      const std::size_t sides = topologyOf(mesh.elements[element].type).sides.size();
      if (!inRange(side, sides))
        throw InputError("side set " + to_string(set.id) + outOfRange("side", side, sides));
    }
}

}  // namespace

void validateMesh(const Mesh& mesh) {
  if (mesh.elements.empty()) throw InputError("the mesh has no elements");
  if (!mesh.nodeIds.empty() && mesh.nodeIds.size() != mesh.points.size())
    throw InputError("the mesh has " + to_string(mesh.nodeIds.size()) + " node ids for " +
                     to_string(mesh.points.size()) + " points");
  for (std::size_t node = 0; node < mesh.points.size(); ++node)
    for (const double x : mesh.points[node])
      if (!std::isfinite(x))
        throw InputError("a coordinate of node " + to_string(node + 1) + " is NaN or infinite");

  for (std::size_t e = 0; e < mesh.elements.size(); ++e) {
    const Element& element = mesh.elements[e];
    if (!inRange(element.block, mesh.blocks.size()))
      throw InputError("element " + to_string(e + 1) +
                       outOfRange("block", element.block, mesh.blocks.size()));
    if (const std::string fault = faultOf(element, mesh); !fault.empty())
      throw InputError("element " + to_string(e + 1) + " (" + topologyOf(element.type).name +
                       ", block " + to_string(mesh.blocks[element.block].id) + ")" + fault);
  }
  validateSets(mesh);
}

}  // namespace RegionMG
