#ifndef REGIONMG_MESH_HPP
#define REGIONMG_MESH_HPP

#include <array>
#include <string>
#include <vector>

namespace RegionMG {

/// x, y and z; z is zero in two dimensions.
using Point = std::array<double, 3>;

/// First-order elements. Corners and sides are in Exodus order, counted from zero.
enum class ElementType { Tri3, Quad4, Tet4, Pyramid5, Wedge6, Hex8 };

struct Element {
  ElementType type;
  int block;                   ///< Index into Mesh::blocks
  std::array<int, 8> corners;  ///< Indices into Mesh::points; entries past the last are ignored
};

struct ElementBlock {
  long long id;
  std::string name;
  bool unstructured = false;  ///< No lattice is looked for in this block
};

struct NodeSet {
  long long id;
  std::string name;
  std::vector<int> nodes;
};

struct Side {
  int element;  ///< Index into Mesh::elements
  int side;
};

struct SideSet {
  long long id;
  std::string name;
  std::vector<Side> sides;
};

/// A conforming mesh before refinement. Collective calls expect the same one on every rank.
struct Mesh {
  int dimension = 3;
  std::vector<Point> points;
  std::vector<long long> nodeIds;  ///< The file's own id of each point; may be empty
  std::vector<Element> elements;
  std::vector<ElementBlock> blocks;
  std::vector<NodeSet> nodeSets;
  std::vector<SideSet> sideSets;
  std::vector<std::string> notices;        ///< What reading the file left out, for the user to see
  std::vector<long long> elementIds = {};  ///< The file's own id of each element; may be empty
};

/// Throws InputError for a mesh without elements, an index out of range, a coordinate that is not
/// finite, an element of the wrong dimension, or one that is collapsed or inverted.
void validateMesh(const Mesh& mesh);

namespace Details {

/// Throws InputError, naming its blocks, if a connected piece of a valid mesh has no fixed node, or
/// with `canRotate` too few to stop every rigid motion.
void requireFixedPieces(const Mesh& mesh, const std::vector<bool>& isFixed, bool canRotate);

}  // namespace Details

}  // namespace RegionMG

#endif
