#ifndef REGIONMG_MESHPART_HPP
#define REGIONMG_MESHPART_HPP

#include <Teuchos_Comm.hpp>
#include <string>
#include <vector>

#include "RegionMG_Mesh.hpp"
#include "RegionMG_RegionLayout.hpp"

namespace RegionMG {

struct PartOptions {
  /// How many times every edge is halved.
  int refinements = 0;
  /// Names or ids of the node and side sets whose nodes are fixed. None: the whole outer boundary.
  std::vector<std::string> dirichlet;
  /// No lattice spans two element blocks.
  bool separateBlocks = false;
  /// Lattices go to ranks whole while there are enough of them, whatever the balance.
  bool wholeRegions = false;
  /// Of the system to come, so that one too large for the memory is refused from the start. More
  /// than one means elasticity, whose fixed nodes must also keep the mesh from rotating.
  int unknownsPerNode = 1;
};

/// One rank's share of a refined mesh. Its local nodes are the owned ones, numbered box by box
/// with i fastest, and then the ghosts.
struct MeshPart {
  int dimension = 3;
  int refinements = 0;
  int regions = 0;                   ///< Lattices first; an unstructured region is the last
  std::vector<int> regionOfElement;  ///< For each element of the unrefined mesh
  long long globalNodes = 0;
  long long globalNodesInBoxes = 0;

  long long firstNode = 0;  ///< Global id of local node 0; owned ids are consecutive
  int ownedNodes = 0;
  std::vector<long long> ghostIds;  ///< Ascending
  std::vector<Point> points;        ///< For each local node
  std::vector<char> fixed;          ///< For each local node: is it a Dirichlet node?
  std::vector<int> nodeOfVertex;    ///< Owned node at each point of the unrefined mesh, or -1

  /// This rank's own cells, then those of other ranks that touch an owned node.
  std::vector<Element> cells;
  /// For each own cell, the element of the unrefined mesh that holds it.
  std::vector<int> parents;

  RegionLayout<long long> layout;

  long long globalId(int node) const {
    return node < ownedNodes ? firstNode + node : ghostIds[node - ownedNodes];
  }
};

/// Finds the regions of a mesh, shares them among the ranks by weight and refines each share where
/// it lies. Collective; throws InputError, also for a connected piece without a fixed node.
MeshPart distributeMesh(const Mesh& mesh, const PartOptions& options,
                        const Teuchos::Comm<int>& comm);

}  // namespace RegionMG

#endif
