#include <algorithm>
#include <numeric>

#include "RegionMG_Error.hpp"
#include "RegionMG_Exodus.hpp"
#include "RegionMG_ExodusFile.hpp"
#include "RegionMG_MeshChecks.hpp"
#include "RegionMG_MeshRanks.hpp"
#include "RegionMG_PlaneMesh.hpp"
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

/// Leaves out the bars, spheres or skins that stand beside the elements of the highest dimension,
/// and returns that dimension.
int keepHighestDimension(StoredMesh& stored) {
  Mesh& mesh = stored.mesh;
  int highest = 0;
  for (const auto& [id, type] : stored.typeOfBlock) highest = std::max(highest, type.dimension);
  std::string leftOut;
  std::vector<bool> isKept(mesh.blocks.size(), true);
  for (std::size_t block = 0; block < mesh.blocks.size(); ++block) {
    const auto found = stored.typeOfBlock.find(mesh.blocks[block].id);
    if (found == stored.typeOfBlock.end() || found->second.dimension == std::max(highest, 2))
      continue;
    isKept[block] = false;
    leftOut += (leftOut.empty() ? "" : ", ") + labelOf(mesh.blocks[block]) + " (" +
               found->second.name + ")";
  }
  if (highest < 2) throw InputError("the mesh has no solids or plane elements, only " + leftOut);
  if (leftOut.empty()) return highest;
  mesh.notices.push_back("elements of fewer than " + std::to_string(highest) +
                         " dimensions are left out: " + leftOut);

  if (mesh.elementIds.empty()) {
    mesh.elementIds.resize(mesh.elements.size());
    std::iota(mesh.elementIds.begin(), mesh.elementIds.end(), 1);
  }
  std::vector<int> places(mesh.elements.size(), noElement);
  int kept = 0;
  for (std::size_t e = 0; e < places.size(); ++e) {
    if (!isKept[mesh.elements[e].block]) continue;
    mesh.elements[kept] = mesh.elements[e];
    mesh.elementIds[kept] = mesh.elementIds[e];
    places[e] = kept++;
  }
  mesh.elements.resize(kept);
  mesh.elementIds.resize(kept);
  for (SideSet& set : mesh.sideSets) {
    const std::size_t before = set.sides.size();
    for (Side& side : set.sides) side.element = places[side.element];
    const auto isGone = [](const Side& side) { return side.element == noElement; };
    set.sides.erase(std::remove_if(set.sides.begin(), set.sides.end(), isGone), set.sides.end());
    if (set.sides.size() < before)
      mesh.notices.push_back(labelOf(set) + " loses its " +
                             std::to_string(before - set.sides.size()) +
                             " sides on elements that are left out");
  }
  return highest;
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
  const std::vector<std::string> files = exodusFilesOf(path);
  StoredMesh stored;
  std::vector<Mesh> pieces;
  pieces.reserve(files.size());
  for (const std::string& file : files)
    pieces.push_back(namingFile(file, [&] {
      StoredMesh piece = readExodusFile(file);
      // One piece of a split mesh may be empty.
      if (piece.mesh.elements.empty() && files.size() > 1) return Mesh();
      validateIndices(piece.mesh);
      stored.typeOfBlock.merge(piece.typeOfBlock);
      return std::move(piece.mesh);
    }));
  return namingFile(path, [&] {
    Mesh& mesh = stored.mesh;
    mesh = files.size() == 1 ? std::move(pieces[0]) : joinPieces(pieces);
    if (files.size() > 1) {
      validateIndices(mesh);
      mesh.notices.push_back("joined " + std::to_string(files.size()) + " files into one mesh");
    }
    const int dimension = keepHighestDimension(stored);
    dropUnusedNodes(mesh);
    if (dimension == 2) makePlane(stored);
    validateMesh(mesh);
    return std::move(mesh);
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
  ranks.broadcast(mesh.elementIds);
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
  double bytes = static_cast<double>(mesh.elements.size() * (sizeof(Element) + sizeof(long long)) +
                                     mesh.points.size() * (sizeof(Point) + sizeof(long long)));
  ranks.broadcastValue(bytes);
  ranks.requireMemory(bytes, path + ": a copy of the mesh");
  broadcast(ranks, mesh);
  return mesh;
}

}  // namespace RegionMG
