#include "RegionMG_FixedEntities.hpp"

#include <strings.h>

#include <algorithm>

#include "RegionMG_Error.hpp"

namespace RegionMG::Details {
namespace {

std::vector<int> nodesOfSide(const Element& element, int side) {
  std::vector<int> nodes = topologyOf(element.type).sides[side];
  for (int& node : nodes) node = element.corners[node];
  return nodes;
}

template <class Visit>
void forEachOuterSide(const Mesh& mesh, const Neighbours& neighbours, Visit visit) {
  for (std::size_t e = 0; e < mesh.elements.size(); ++e) {
    const int sides = static_cast<int>(topologyOf(mesh.elements[e].type).sides.size());
    for (int side = 0; side < sides; ++side)
      if (neighbours[e][side] == noElement) visit(nodesOfSide(mesh.elements[e], side));
  }
}

/// A set without a name answers to the one that Cubit and SEACAS give it, such as surface_3.
template <class Set>
bool answersTo(const Set& set, const std::string& defaultPrefix, const std::string& wanted) {
  const std::string id = std::to_string(set.id);
  const std::string name = set.name.empty() ? defaultPrefix + id : set.name;
  return wanted == id || strcasecmp(wanted.c_str(), name.c_str()) == 0;
}

template <class Set>
std::string listOf(const std::vector<Set>& sets) {
  std::string list;
  for (const Set& set : sets) {
    list += (list.empty() ? "" : ", ") + std::to_string(set.id);
    if (!set.name.empty()) list += " \"" + set.name + "\"";
  }
  return list.empty() ? "none" : list;
}

}  // namespace

FixedEntities::FixedEntities(const Mesh& mesh, const Neighbours& neighbours,
                             const std::vector<std::string>& sets)
    : vertices_(mesh.points.size(), false) {
  if (sets.empty()) forEachOuterSide(mesh, neighbours, [&](const auto& side) { addSide(side); });
  for (const std::string& wanted : sets) {
    bool found = false;
    for (const NodeSet& set : mesh.nodeSets)
      if (answersTo(set, "nodelist_", wanted)) {
        addNodeSet(mesh, neighbours, set);
        found = true;
      }
    for (const SideSet& set : mesh.sideSets)
      if (answersTo(set, "surface_", wanted)) {
        for (const auto& [e, side] : set.sides) addSide(nodesOfSide(mesh.elements[e], side));
        found = true;
      }
    if (!found)
      throw InputError("the mesh has no node set or side set \"" + wanted + "\"; node sets: " +
                       listOf(mesh.nodeSets) + "; side sets: " + listOf(mesh.sideSets));
  }
  if (entities_.empty())
    throw InputError("the Dirichlet sets hold no node, so the solution would not be unique");
}

void FixedEntities::addVertex(int node) {
  vertices_[node] = true;
  entities_.insert({node, -1, -1});
}

void FixedEntities::addSide(const std::vector<int>& nodes) {
  entities_.insert(entityOf(nodes));
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    addVertex(nodes[n]);
    entities_.insert(entityOf({nodes[n], nodes[(n + 1) % nodes.size()]}));
  }
}

// A node set does not say what lies between its nodes. Most stand for a part of the boundary, and
// then an edge across the mesh between two of their nodes is not in the set. So anything but a
// boundary side counts only if it has a node that no such side accounts for.
void FixedEntities::addNodeSet(const Mesh& mesh, const Neighbours& neighbours, const NodeSet& set) {
  enum class Role : char { NotInSet, OnOuterSide, OnNoOuterSide };
  std::vector<Role> roles(mesh.points.size(), Role::NotInSet);
  for (const int node : set.nodes) {
    roles[node] = Role::OnNoOuterSide;
    addVertex(node);
  }
  const auto has = [&](const std::vector<int>& nodes, Role role) {
    return std::any_of(nodes.begin(), nodes.end(), [&](int node) { return roles[node] == role; });
  };
  forEachOuterSide(mesh, neighbours, [&](const std::vector<int>& side) {
    if (has(side, Role::NotInSet)) return;
    addSide(side);
    for (const int node : side) roles[node] = Role::OnOuterSide;
  });

  for (int e = 0; e < static_cast<int>(mesh.elements.size()); ++e) {
    const Element& element = mesh.elements[e];
    const Topology& topology = topologyOf(element.type);
    const std::vector<int> all(element.corners.begin(), element.corners.begin() + topology.corners);
    if (!has(all, Role::OnNoOuterSide)) continue;
    const bool whole = !has(all, Role::NotInSet);
    if (whole) entities_.insert(insideOf(e));
    for (int s = 0; s < static_cast<int>(topology.sides.size()); ++s) {
      const std::vector<int> side = nodesOfSide(element, s);
      if (whole || (has(side, Role::OnNoOuterSide) && !has(side, Role::NotInSet))) addSide(side);
      for (std::size_t n = 0; n < side.size(); ++n) {
        const std::vector<int> edge = {side[n], side[(n + 1) % side.size()]};
        if (has(edge, Role::OnNoOuterSide) && !has(edge, Role::NotInSet)) addSide(edge);
      }
    }
  }
}

}  // namespace RegionMG::Details
