#include "RegionMG_SplitFiles.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <optional>

#include "RegionMG_Error.hpp"
#include "RegionMG_Exodus.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {
namespace {

namespace fs = std::filesystem;

struct PieceName {
  std::string stem;  ///< mesh.g.16
  int pieces;
  std::size_t width;  ///< Of the piece's own number, which is padded with zeros
};

/// The number that a name ends with after a dot, or -1.
int numericSuffix(const fs::path& path) {
  const std::string suffix = path.extension().string();
  const bool numeric = suffix.size() >= 2 && suffix.size() <= 7 &&
                       suffix.find_first_not_of("0123456789", 1) == std::string::npos;
  return numeric ? std::stoi(suffix.substr(1)) : -1;
}

std::optional<PieceName> asPiece(const fs::path& path) {
  const fs::path stem = fs::path(path).replace_extension();
  const int piece = numericSuffix(path), pieces = numericSuffix(stem);
  if (piece < 0 || piece >= pieces) return std::nullopt;
  return PieceName{stem.string(), pieces, path.extension().string().size() - 1};
}

/// Looks for pieces called path.N.r or path.r, and takes the split with the fewest.
std::optional<PieceName> findPieces(const fs::path& path) {
  std::optional<PieceName> best;
  std::error_code error;
  const fs::path folder = path.parent_path();
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, error)) {
    const fs::path name = entry.path().filename();
    if (name.stem() != path.filename() && name.stem().stem() != path.filename()) continue;
    const auto piece = asPiece(folder / name);
    if (piece && (!best || piece->pieces < best->pieces)) best = piece;
  }
  return best;
}

/// The place of the block or set with this one's id, which is added, empty, if it is new.
template <class Named>
int placeOf(const Named& item, std::vector<Named>& items) {
  for (std::size_t n = 0; n < items.size(); ++n)
    if (items[n].id == item.id) return static_cast<int>(n);
  items.push_back({item.id, item.name, {}});
  return static_cast<int>(items.size()) - 1;
}

bool samePlace(const Point& a, const Point& b) {
  const double size = std::hypot(a[0], a[1], a[2]);
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) <= 1e-6 * size;
}

/// Copies a piece's points into the mesh, and returns the place of each.
std::vector<int> placeNodes(const Mesh& piece, Mesh& mesh, std::vector<bool>& placed) {
  std::vector<int> places;
  for (std::size_t n = 0; n < piece.points.size(); ++n) {
    const long long id = piece.nodeIds[n];
    const auto place =
        std::lower_bound(mesh.nodeIds.begin(), mesh.nodeIds.end(), id) - mesh.nodeIds.begin();
    if (placed[place] && !samePlace(mesh.points[place], piece.points[n]))
      throw InputError("the pieces put node " + std::to_string(id) +
                       " in different places; each needs a map of global node ids");
    placed[place] = true;
    mesh.points[place] = piece.points[n];
    places.push_back(static_cast<int>(place));
  }
  return places;
}

template <class T>
void keepOneOfEach(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace

Mesh joinPieces(const std::vector<Mesh>& pieces) {
  Mesh mesh;
  for (const Mesh& piece : pieces)
    mesh.nodeIds.insert(mesh.nodeIds.end(), piece.nodeIds.begin(), piece.nodeIds.end());
  keepOneOfEach(mesh.nodeIds);
  mesh.points.resize(mesh.nodeIds.size());
  std::vector<bool> placed(mesh.points.size(), false);

  for (const Mesh& piece : pieces) {
    if (!piece.elements.empty()) mesh.dimension = piece.dimension;
    const std::vector<int> nodes = placeNodes(piece, mesh, placed);
    std::vector<int> blocks;
    blocks.reserve(piece.blocks.size());
    for (const ElementBlock& block : piece.blocks) blocks.push_back(placeOf(block, mesh.blocks));
    const int firstElement = static_cast<int>(mesh.elements.size());
    for (Element element : piece.elements) {
      element.block = blocks[element.block];
      for (int c = 0; c < topologyOf(element.type).corners; ++c)
        element.corners[c] = nodes[element.corners[c]];
      mesh.elements.push_back(element);
    }
    mesh.elementIds.insert(mesh.elementIds.end(), piece.elementIds.begin(), piece.elementIds.end());
    for (const NodeSet& set : piece.nodeSets) {
      NodeSet& joined = mesh.nodeSets[placeOf(set, mesh.nodeSets)];
      for (const int node : set.nodes) joined.nodes.push_back(nodes[node]);
    }
    for (const SideSet& set : piece.sideSets) {
      SideSet& joined = mesh.sideSets[placeOf(set, mesh.sideSets)];
      for (const auto& [element, side] : set.sides)
        joined.sides.push_back({firstElement + element, side});
    }
    mesh.notices.insert(mesh.notices.end(), piece.notices.begin(), piece.notices.end());
  }
  for (NodeSet& set : mesh.nodeSets) keepOneOfEach(set.nodes);
  keepOneOfEach(mesh.notices);
  // Pieces without a map of global element ids each count from one.
  std::vector<long long> distinct = mesh.elementIds;
  keepOneOfEach(distinct);
  if (distinct.size() < mesh.elements.size()) mesh.elementIds.clear();
  return mesh;
}

}  // namespace RegionMG::Details

namespace RegionMG {

std::vector<std::string> exodusFilesOf(const std::string& path) {
  using namespace Details;
  std::error_code error;
  const std::optional<PieceName> name = fs::exists(path, error) ? asPiece(path) : findPieces(path);
  if (!name) return {path};
  std::vector<std::string> files;
  for (int piece = 0; piece < name->pieces; ++piece) {
    std::string number = std::to_string(piece);
    number.insert(0, name->width - std::min(name->width, number.size()), '0');
    files.push_back(name->stem + "." + number);
  }
  return files;
}

}  // namespace RegionMG
