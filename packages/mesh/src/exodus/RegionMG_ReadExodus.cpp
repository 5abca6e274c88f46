#include <algorithm>

#include "RegionMG_Error.hpp"
#include "RegionMG_Exodus.hpp"
#include "RegionMG_ExodusFile.hpp"
#include "RegionMG_MeshRanks.hpp"
#include "RegionMG_SplitFiles.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG {
namespace {

using namespace Details;

template <class Work>
Mesh namingFile(const std::string& path, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(path + ": " + error.what());
  }
}

/// Many converters store a plane mesh with three coordinates. Any other triangle or quadrilateral
/// in three dimensions is a shell.
void flattenIfPlane(Mesh& mesh) {
  const auto isPlane = [](const Element& e) { return topologyOf(e.type).dimension == 2; };
  const auto plane = std::find_if(mesh.elements.begin(), mesh.elements.end(), isPlane);
  if (mesh.dimension == 2 || plane == mesh.elements.end()) return;
  const auto offPlane = [&](const Point& point) { return point[2] != mesh.points[0][2]; };
  if (std::any_of(mesh.points.begin(), mesh.points.end(), offPlane))
    throw InputError("block " + std::to_string(mesh.blocks[plane->block].id) + " has " +
                     topologyOf(plane->type).name +
                     " elements in three dimensions; shells are not supported");
  mesh.dimension = 2;
  for (Point& point : mesh.points) point[2] = 0;
  mesh.notices.emplace_back("all nodes have the same z, so the mesh is taken as two-dimensional");

  // Exodus numbers the edges of a triangle in space from 3, after its two faces.
  for (SideSet& set : mesh.sideSets) {
    const auto onTriangle = [&](const Side& side) {
      return static_cast<std::size_t>(side.element) < mesh.elements.size() &&
             mesh.elements[side.element].type == ElementType::Tri3;
    };
    const auto beforeThird = [&](const Side& side) { return onTriangle(side) && side.side < 2; };
    if (std::any_of(set.sides.begin(), set.sides.end(), beforeThird)) continue;
    for (Side& side : set.sides)
      if (onTriangle(side)) side.side -= 2;
  }
}

void dropUnusedNodes(Mesh& mesh) {
  constexpr int unused = -1;
  std::vector<int> places(mesh.points.size(), unused);
  for (const Element& element : mesh.elements)
    for (int c = 0; c < topologyOf(element.type).corners; ++c) places[element.corners[c]] = 0;
  int kept = 0;
  for (std::size_t node = 0; node < places.size(); ++node) {
    if (places[node] == unused) continue;
    mesh.points[kept] = mesh.points[node];
    mesh.nodeIds[kept] = mesh.nodeIds[node];
    places[node] = kept++;
  }
  if (static_cast<std::size_t>(kept) == places.size()) return;

  mesh.notices.push_back(std::to_string(places.size() - kept) + " of " +
                         std::to_string(places.size()) +
                         " nodes are no element's corner, and are left out");
  mesh.points.resize(kept);
  mesh.nodeIds.resize(kept);
  for (Element& element : mesh.elements)
    for (int c = 0; c < topologyOf(element.type).corners; ++c)
      element.corners[c] = places[element.corners[c]];
  for (NodeSet& set : mesh.nodeSets) {
    for (int& node : set.nodes) node = places[node];
    set.nodes.erase(std::remove(set.nodes.begin(), set.nodes.end(), unused), set.nodes.end());
  }
}

Mesh readOnOneRank(const std::string& path) {
  const std::vector<std::string> files = filesOfMesh(path);
  std::vector<Mesh> pieces;
  pieces.reserve(files.size());
  for (const std::string& file : files)
    pieces.push_back(namingFile(file, [&] {
      Mesh piece = readExodusFile(file);
      // One piece of a split mesh may be empty.
      if (piece.elements.empty() && files.size() > 1) return Mesh();
      flattenIfPlane(piece);
      validateMesh(piece);
      return piece;
    }));
  return namingFile(path, [&] {
    Mesh mesh = files.size() == 1 ? std::move(pieces[0]) : joinPieces(pieces);
    if (files.size() > 1) {
      validateMesh(mesh);
      mesh.notices.push_back("joined " + std::to_string(files.size()) + " files into one mesh");
    }
    dropUnusedNodes(mesh);
    return mesh;
  });
}

template <class Item, class BroadcastItem>
void broadcastEach(const MeshRanks& ranks, std::vector<Item>& items, BroadcastItem broadcastItem) {
  std::size_t count = items.size();
  ranks.broadcastValue(count);
  items.resize(count);
  for (Item& item : items) broadcastItem(item);
}

void broadcast(const MeshRanks& ranks, Mesh& mesh) {
  const auto label = [&](auto& item) {
    ranks.broadcastValue(item.id);
    ranks.broadcast(item.name);
  };
  ranks.broadcastValue(mesh.dimension);
  ranks.broadcast(mesh.points);
  ranks.broadcast(mesh.nodeIds);
  ranks.broadcast(mesh.elements);
  broadcastEach(ranks, mesh.blocks, label);
  broadcastEach(ranks, mesh.nodeSets, [&](NodeSet& set) {
    label(set);
    ranks.broadcast(set.nodes);
  });
  broadcastEach(ranks, mesh.sideSets, [&](SideSet& set) {
    label(set);
    ranks.broadcast(set.sides);
  });
  broadcastEach(ranks, mesh.notices, [&](std::string& notice) { ranks.broadcast(notice); });
}

}  // namespace

Mesh readExodus(const std::string& path, const Teuchos::Comm<int>& comm) {
  const MeshRanks ranks(comm);
  Mesh mesh;
  ranks.together([&] {
    if (ranks.rank() == 0) mesh = readOnOneRank(path);
  });
  double bytes = static_cast<double>(mesh.elements.size() * sizeof(Element) +
                                     mesh.points.size() * (sizeof(Point) + sizeof(long long)));
  ranks.broadcastValue(bytes);
  ranks.requireMemory(bytes, path + ": a copy of the mesh");
  broadcast(ranks, mesh);
  return mesh;
}

}  // namespace RegionMG
