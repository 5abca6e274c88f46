#include "RegionMG_SideNumbering.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "RegionMG_Error.hpp"
#include "RegionMG_MeshChecks.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {
namespace {

constexpr int faces = 2;

enum class Numbering { Unknown, EdgesOnly, FacesFirst };

/// What a set is under one numbering, from the least to the most likely to be meant.
enum class Shape { Scattered, Curve, WholeBlocks, Boundary };

/// Judges sets of sides of triangles.
class Judge {
 public:
  explicit Judge(const Mesh& mesh)
      : mesh_(mesh),
        neighbours_(findNeighbours(mesh.elements, mesh.points.size())),
        blockSizes_(mesh.blocks.size()) {
    for (const Element& element : mesh.elements) ++blockSizes_[element.block];
  }

  Numbering numberingOf(const std::vector<Side>& sides) const {
    std::set<int> used;
    for (const Side& side : sides) used.insert(side.side);
    if (*used.rbegin() > 2) return Numbering::FacesFirst;
    // No numbering has such a side, and it is refused later.
    if (*used.begin() < 0) return Numbering::EdgesOnly;

    const bool onlyThirds = *used.begin() == faces;
    // No set holds faces and edges together.
    if (!onlyThirds && used.count(faces) > 0) return Numbering::EdgesOnly;
    const Shape plane = shapeOfEdges(sides, 0);
    const Shape shell = onlyThirds ? shapeOfEdges(sides, faces) : shapeOfFaces(sides);
    if (plane == shell) return Numbering::Unknown;
    return plane > shell ? Numbering::EdgesOnly : Numbering::FacesFirst;
  }

 private:
  /// An interface between two blocks counts as a boundary.
  Shape shapeOfEdges(const std::vector<Side>& sides, int firstEdge) const {
    bool onBoundary = true;
    std::set<std::pair<int, int>> edges;
    for (const auto& [index, side] : sides) {
      const Element& element = mesh_.elements[index];
      const int edge = side - firstEdge, across = neighbours_[index][edge];
      if (across != noElement && mesh_.elements[across].block == element.block) onBoundary = false;
      edges.insert(std::minmax(element.corners[edge], element.corners[(edge + 1) % 3]));
    }
    if (onBoundary) return Shape::Boundary;

    std::map<int, int> degrees;
    for (const auto& [a, b] : edges)
      if (++degrees[a] > 2 || ++degrees[b] > 2) return Shape::Scattered;
    const auto isAlone = [&](const auto& edge) {
      return degrees[edge.first] + degrees[edge.second] == 2;
    };
    return std::any_of(edges.begin(), edges.end(), isAlone) ? Shape::Scattered : Shape::Curve;
  }

  Shape shapeOfFaces(const std::vector<Side>& sides) const {
    std::map<int, std::set<int>> elementsOfBlock;
    for (const Side& side : sides)
      elementsOfBlock[mesh_.elements[side.element].block].insert(side.element);
    for (const auto& [block, elements] : elementsOfBlock)
      if (elements.size() < blockSizes_[block]) return Shape::Scattered;
    return Shape::WholeBlocks;
  }

  const Mesh& mesh_;
  Neighbours neighbours_;
  std::vector<std::size_t> blockSizes_;
};

/// Whether the element's type leaves the numbering of its sides open.
bool isInDoubt(const StoredMesh& stored, const Element& element) {
  return stored.mesh.dimension == 3 && element.type == ElementType::Tri3 &&
         !stored.typeOf(element.block).isShell;
}

Numbering numberingOfTriangles(const StoredMesh& stored) {
  const Mesh& mesh = stored.mesh;
  if (mesh.dimension == 2 || mesh.sideSets.empty()) return Numbering::EdgesOnly;
  const Judge judge(mesh);
  std::map<Numbering, std::string> sets;
  bool provesFaces = false, provesEdges = false;
  for (const SideSet& set : mesh.sideSets) {
    std::vector<Side> sides;
    for (const Side& side : set.sides)
      if (isInDoubt(stored, mesh.elements[side.element])) sides.push_back(side);
    if (sides.empty()) continue;
    const Numbering numbering = judge.numberingOf(sides);
    sets[numbering] += (sets[numbering].empty() ? "" : ", ") + labelOf(set);
    for (const Side& side : sides) {
      provesFaces = provesFaces || side.side > 2;
      provesEdges = provesEdges || (side.side < faces && numbering == Numbering::EdgesOnly);
    }
  }
  // A side number that only one numbering explains counts for more than the shape of a set.
  if (provesFaces != provesEdges) return provesFaces ? Numbering::FacesFirst : Numbering::EdgesOnly;
  const bool edgesOnly = sets.count(Numbering::EdgesOnly) > 0;
  const bool facesFirst = sets.count(Numbering::FacesFirst) > 0;
  if (sets.empty() || edgesOnly != facesFirst)
    return facesFirst ? Numbering::FacesFirst : Numbering::EdgesOnly;

  const std::string finding = edgesOnly ? "as 1 to 3 in " + sets[Numbering::EdgesOnly] +
                                              ", but as 3 to 5 in " + sets[Numbering::FacesFirst]
                                        : "as 1 to 3 or as 3 to 5 in " + sets[Numbering::Unknown];
  throw InputError("the sides are ambiguous: the triangles have three coordinates, and their " +
                   ("edges can be read " + finding) +
                   ". Save the mesh with two coordinates for 1 to 3, or its elements as " +
                   "TRISHELL3 for 3 to 5");
}

}  // namespace

void numberSidesAsEdges(StoredMesh& stored) {
  Mesh& mesh = stored.mesh;
  const bool trianglesHaveFaces = numberingOfTriangles(stored) == Numbering::FacesFirst;
  for (SideSet& set : mesh.sideSets) {
    std::vector<Side> edges;
    for (const auto& [index, side] : set.sides) {
      const Element& element = mesh.elements[index];
      const bool hasFaces =
          isInDoubt(stored, element) ? trianglesHaveFaces : stored.typeOf(element.block).isShell;
      const int first = hasFaces ? faces : 0, count = first + topologyOf(element.type).corners;
      if (side < 0 || side >= count)
        throw InputError(labelOf(set) + outOfRange("side", side, count));
      if (side >= first) edges.push_back({index, side - first});
    }
    if (edges.size() < set.sides.size())
      mesh.notices.push_back(labelOf(set) + " holds " +
                             std::to_string(set.sides.size() - edges.size()) +
                             " faces of shells, which are left out: only edges bound a plane mesh");
    set.sides = std::move(edges);
  }
}

}  // namespace RegionMG::Details
