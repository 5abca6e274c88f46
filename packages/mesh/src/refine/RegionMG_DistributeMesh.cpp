#include <climits>
#include <cmath>
#include <sstream>

#include "RegionMG_Error.hpp"
#include "RegionMG_JoinShares.hpp"
#include "RegionMG_MeshPart.hpp"

namespace RegionMG {
namespace {

using namespace Details;

/// Refuses a refined mesh that, with its matrix and a solver's vectors, cannot be held.
void requireRoom(const Mesh& mesh, const PartOptions& options, const MeshRanks& ranks) {
  if (options.refinements < 0 || options.refinements > mostRefinements)
    throw InputError("the mesh cannot be refined " + std::to_string(options.refinements) +
                     " times: the range is 0 to " + std::to_string(mostRefinements) +
                     ", as far as the memory allows");
  const double children = std::pow(2.0, options.refinements * mesh.dimension);
  const double cells = children * mesh.elements.size();
  double nodes = 0, couplings = 0;
  for (const Element& element : mesh.elements) {
    const Topology& topology = topologyOf(element.type);
    nodes += children * topology.nodeShare;
    // 27 for hexahedra and about 15 for tetrahedra; 9 for quadrilaterals and 7 for triangles.
    couplings += children * topology.nodeShare * (mesh.dimension * (topology.corners + 1));
  }
  const double unknowns = options.unknownsPerNode;
  constexpr double perCell = 2.0 * sizeof(Element), perNode = 100, perRow = 100, perEntry = 16;
  const double bytes = cells * perCell + nodes * (perNode + unknowns * perRow) +
                       couplings * unknowns * unknowns * perEntry;

  std::ostringstream what;
  what.precision(3);
  what << "the mesh refined " << options.refinements << " times, with " << cells << " elements,";
  ranks.requireMemory(bytes / ranks.size(), what.str());
  if (std::max(cells, nodes * unknowns) / ranks.size() > INT_MAX / 2)
    throw InputError(what.str() + " has more than 32-bit local indices can count; use more ranks");
}

std::vector<int> groupsOf(const Mesh& mesh, bool separateBlocks) {
  std::vector<int> groups;
  groups.reserve(mesh.elements.size());
  for (const Element& element : mesh.elements) {
    const int group = separateBlocks ? element.block : 0;
    groups.push_back(mesh.blocks[element.block].unstructured ? -1 : group);
  }
  return groups;
}

/// Numbers the regions, and returns the elements that are in no lattice.
std::vector<int> numberRegions(const Mesh& mesh, const std::vector<Lattice>& lattices,
                               MeshPart& part) {
  const int last = static_cast<int>(lattices.size());
  part.regionOfElement.assign(mesh.elements.size(), last);
  for (int region = 0; region < last; ++region)
    for (const int element : lattices[region].elements) part.regionOfElement[element] = region;
  std::vector<int> unstructured;
  for (int element = 0; element < static_cast<int>(mesh.elements.size()); ++element)
    if (part.regionOfElement[element] == last) unstructured.push_back(element);
  part.regions = unstructured.empty() ? last : last + 1;
  return unstructured;
}

}  // namespace

MeshPart distributeMesh(const Mesh& mesh, const PartOptions& options,
                        const Teuchos::Comm<int>& comm) {
  const MeshRanks ranks(comm);
  ranks.together([&] { validateMesh(mesh); });
  requireRoom(mesh, options, ranks);

  MeshPart part;
  part.dimension = mesh.dimension;
  part.refinements = options.refinements;
  Share share;
  RefinedShare refined;
  ranks.together([&] {
    const int subdivisions = 1 << options.refinements;
    const Neighbours neighbours = findNeighbours(mesh.elements, mesh.points.size());
    const FixedEntities fixed(mesh, neighbours, options.dirichlet);
    requireFixedPieces(mesh, fixed.vertices(), options.unknownsPerNode > 1);
    const std::vector<Lattice> lattices =
        findLattices(mesh.elements, mesh.points.size(), neighbours,
                     groupsOf(mesh, options.separateBlocks), subdivisions);
    share = ShareFinder(mesh, lattices, subdivisions, options.wholeRegions)
                .shareOf(ranks.rank(), ranks.size(), numberRegions(mesh, lattices, part));
    refined = refineShare(mesh, lattices, share, fixed, subdivisions);
  });

  const std::vector<long long> ids = joinShares(refined, ranks, part);
  const auto idsOf = [&](const std::vector<int>& nodes) {
    std::vector<long long> list;
    list.reserve(nodes.size());
    for (const int node : nodes) list.push_back(ids[node]);
    return list;
  };
  for (std::size_t n = 0; n < share.pieces.size(); ++n) {
    const LatticePiece& piece = share.pieces[n];
    part.layout.addBox(piece.lattice, piece.lower, piece.upper, idsOf(refined.nodesOfPiece[n]));
  }
  if (!share.unstructured.empty())
    part.layout.addUnstructured(part.regions - 1, idsOf(refined.unstructuredNodes));
  return part;
}

}  // namespace RegionMG
