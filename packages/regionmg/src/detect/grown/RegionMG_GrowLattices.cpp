#include "RegionMG_GrowLattices.hpp"

#include <cmath>

#include "RegionMG_BlockGrower.hpp"
#include "RegionMG_Cover.hpp"
#include "RegionMG_LatticeRules.hpp"
#include "RegionMG_OrderedLattice.hpp"
#include "RegionMG_Patches.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

bool storesManyZeros(const Communicator& comm, const CompositeRows& rows) {
  long long balance = 0;
  for (const int row : sampleOf(rows.rows)) {
    const double* end = rows.value + rows.start[row + 1];
    const auto zeros = std::count(rows.value + rows.start[row], end, 0.0);
    balance += zeros > 1 ? 1 : -1;
  }
  return comm.count(balance) > 0;
}

/// Whether a sample of the nodes lacks so many neighbours that the lattice is mostly surface, and
/// far more so than a square or a cube of its size.
bool isPorous(const NodeGraph& graph, Shape stencil) {
  const int whole = __builtin_popcount(stencil);
  const int face = __builtin_popcount(stencil & sideOf(0, 1));
  const std::vector<int> sample = sampleOf(graph.ownNodes(), 1024);
  double nodes = 0;
  double missing = 0;
  for (const int node : sample) {
    // Under a wide stencil, far shorter rows are more likely those of tetrahedra.
    if (graph.isLone(node) || (face > 1 && graph.row(node).size() < whole - face)) continue;
    const double weight = graph.ownNodes() / static_cast<double>(sample.size());
    nodes += weight;
    missing += weight * std::max(whole - graph.row(node).size(), 0);
  }
  const auto sums = graph.comm().sums(std::array{nodes, missing});
  const double faces = sums[1] / (sums[0] * face);
  const int dimensions = dimensionsOf(stencil);
  return faces > LatticeRules::mostOpenFaces &&
         faces > 2 * 2 * dimensions / std::pow(sums[0], 1.0 / dimensions);
}

/// Every rank plants the seeds that lie within its own rows. If none has any, one rank plants one
/// that does not, and it grows by messages alone. Returns whether any rank planted.
bool plantSeeds(PatchGrower& grower, const std::vector<Seed>& seeds, int& planted) {
  const Communicator& comm = grower.graph().comm();
  const int before = planted;
  const Seed* scatteredSeed = nullptr;
  for (const Seed& seed : seeds) {
    if (seed.stencil != grower.stencil() || planted == patchesPerRank) continue;
    if (!seed.isLocal) {
      scatteredSeed = &seed;
    } else if (grower.plant(seed, comm.rank() * patchesPerRank + planted)) {
      ++planted;
    }
  }
  if (!comm.any(planted > before) &&
      comm.least(scatteredSeed != nullptr ? comm.rank() : comm.size()) == comm.rank() &&
      grower.plant(*scatteredSeed, comm.rank() * patchesPerRank + planted))
    ++planted;
  return comm.any(planted > before);
}

PatchFit growPatches(PatchGrower& grower, std::vector<Seed> seeds) {
  constexpr int mostRounds = 8;
  // More nodes without a place are not notches but a mesh of another kind.
  constexpr double mostLeftovers = 0.1;
  const Communicator& comm = grower.graph().comm();
  PatchFit fit;
  int planted = 0;
  for (int round = 0; round < mostRounds && plantSeeds(grower, seeds, planted); ++round) {
    // Patches may touch only once they have spread.
    for (int pass = 0; pass < 2 && comm.any(!grower.unsettled().empty()); ++pass) {
      joinPatches(grower);
      grower.spread();
    }
    if (findPeriods(grower)) grower.spread();
    fit = measureFit(grower);
    if (fit.misfits > 2 * LatticeRules::mostRaggedWeight * fit.placed) return fit;
    if (fit.unplaced == 0) break;
    seeds =
        findSeeds(grower.graph(),
                  sampleWhere(grower.graph(), [&](int node) { return !grower.isPlaced(node); }));
  }
  if (fit.misfits > 0) {
    liftStrays(grower);
    fit = measureFit(grower);
  }
  if (fit.unsettled == 0 || fit.unplaced > mostLeftovers * fit.placed) return fit;
  placeLeftovers(grower);
  liftStrays(grower);
  return measureFit(grower);
}

/// Numbers the patches that are large enough to be lattices, and gives their periodic axes.
std::map<int, int> numberLattices(const PatchGrower& grower, long long total,
                                  std::vector<LatticeOutline>& lattices) {
  const Communicator& comm = grower.graph().comm();
  std::vector<Ref> homes;
  std::vector<long long> counts;
  for (const auto& [patch, count] : grower.patchSizes()) {
    homes.push_back({patch / patchesPerRank, patch % patchesPerRank});
    counts.push_back(count);
  }
  const Plan plan(comm, homes);
  counts = plan.send(counts);
  std::vector<long long> sizes(patchesPerRank);
  for (std::size_t s = 0; s < counts.size(); ++s) sizes[plan.served()[s].index] += counts[s];
  const long long least = std::max(1 + total / LatticeRules::mostLattices,
                                   std::min<long long>(LatticeRules::smallestLattice, total / 2));
  std::vector<long long> patches;
  for (int patch = 0; patch < patchesPerRank; ++patch)
    if (sizes[patch] >= least) patches.push_back(comm.rank() * patchesPerRank + patch);
  const auto own = static_cast<long long>(patches.size());
  patches.insert(patches.begin(), comm.countBefore(own), 0);
  patches.resize(comm.count(own));
  reduceEach(comm, patches, MPI_SUM);

  std::map<int, int> numbers;
  for (const long long patch : patches) {
    numbers[static_cast<int>(patch)] = static_cast<int>(lattices.size());
    LatticeOutline& lattice = lattices.emplace_back();
    for (unsigned a = 0; a < 3; ++a)
      if (grower.periodsOf(static_cast<int>(patch))[a] != 0) lattice.periodic |= 1U << a;
  }
  return numbers;
}

std::vector<LatticeNode> nodesOfPatches(const PatchGrower& grower, const NodeMap& nodes,
                                        const std::map<int, int>& numbers) {
  std::vector<LatticeNode> listed;
  listed.reserve(nodes.size() + nodes.size() / 8);
  const int count = nodes.size();
  const bool contiguous = nodes.isContiguous();
  const long long firstId = count > 0 ? nodes.idOf(0) : 0;
  auto lattice = numbers.end();
  Motion::Point periods = {};
  for (int node = 0; node < count; ++node) {
    if (!grower.isPlaced(node)) continue;
    if (lattice == numbers.end() || lattice->first != grower.patchOf(node)) {
      lattice = numbers.find(grower.patchOf(node));
      if (lattice == numbers.end()) continue;
      periods = grower.periodsOf(lattice->first);
    }
    LatticeNode& added = listed.emplace_back();
    added = {grower.indicesOf(node), lattice->second,
             contiguous ? firstId + node : nodes.idOf(node)};
    for (int a = 0; a < 3; ++a)
      if (periods[a] != 0) added.at[a] = (added.at[a] % periods[a] + periods[a]) % periods[a];
  }
  return listed;
}

/// Dirichlet rows and masked cells that are coupled to nothing have no place in a lattice. They
/// fill the holes of the pieces, and then a piece of their own. Returns the holes that they fill.
long long addIsolated(const PatchGrower& grower, const NodeMap& nodes, Finding& found) {
  const Communicator& comm = grower.graph().comm();
  if (found.nodes == comm.count(nodes.size())) return 0;
  std::vector<long long> isolated;
  for (int node = 0, count = nodes.size(); node < count; ++node)
    if (!grower.isPlaced(node) && grower.graph().isLone(node)) isolated.push_back(nodes.idOf(node));
  const long long all = comm.count(static_cast<long long>(isolated.size()));
  isolated = fillHoles(std::move(isolated), found.pieces);
  const long long left = comm.count(static_cast<long long>(isolated.size()));
  // The ranks' pieces of that region lie apart.
  Piece piece =
      pieceOf(std::move(isolated), static_cast<int>(found.regions), dimensionsOf(grower.stencil()));
  const auto shift = static_cast<int>(comm.countBefore(piece.span.extent(0) + 2));
  piece.span.lower[0] += shift;
  piece.span.upper[0] += shift;
  if (!piece.nodes.empty()) found.pieces.push_back(std::move(piece));
  found.isolated = left;
  found.nodes += all;
  if (left > 0) found.text += text(", beside ", left, " with a diagonal only");
  return all - left;
}

/// Makes pieces of the lattices. `held` of the nodes are in them; `several` names them.
Finding cover(const PatchGrower& grower, const NodeMap& nodes, std::vector<LatticeNode> listed,
              std::vector<LatticeOutline> lattices, long long held, const char* several) {
  const Communicator& comm = grower.graph().comm();
  outlineLattices(comm, listed, lattices);
  const LatticeOutline first = lattices[0];
  closeRings(comm, listed, lattices);
  long long copies = 0;
  for (const LatticeOutline& lattice : lattices) copies += lattice.nodes;

  Finding found;
  found.pieces = coverLattices(comm, std::move(listed), lattices);
  found.regions = static_cast<long long>(lattices.size());
  long long volume = 0;
  long long holes = 0;
  for (const Piece& piece : found.pieces) {
    volume += piece.span.volume();
    holes += std::count(piece.nodes.begin(), piece.nodes.end(), noNode);
  }
  volume = comm.count(volume);
  holes = comm.count(holes);
  found.nodes = held - (copies - (volume - holes));
  if (volume - holes < LatticeRules::leastFilled * volume)
    return Finding::nothing("its boxes would be nearly empty");
  found.text = lattices.size() == 1 ? describeLattice(first.span, first.periodic)
                                    : text(lattices.size(), ' ', several);
  holes -= addIsolated(grower, nodes, found);
  if (holes > 0) found.text += text(", with holes in ", 1 + 100 * holes / volume, "% of the boxes");
  return found;
}

Finding coverPatches(const PatchGrower& grower, const NodeMap& nodes, const PatchFit& fit) {
  if (fit.misfits > LatticeRules::mostRaggedWeight * fit.placed)
    return Finding::nothing("its regular parts meet along too many irregular edges");
  std::vector<LatticeOutline> lattices;
  const std::map<int, int> numbers = numberLattices(grower, fit.placed + fit.unplaced, lattices);
  if (numbers.empty()) return Finding::nothing("its regular parts are too small");
  std::vector<LatticeNode> listed = nodesOfPatches(grower, nodes, numbers);
  const long long held = grower.graph().comm().count(static_cast<long long>(listed.size()));
  return cover(grower, nodes, std::move(listed), lattices, held, "separate lattices");
}

std::optional<Finding> coverBlocks(const PatchGrower& grower, const NodeMap& nodes,
                                   const PatchFit& fit) {
  Blocks blocks = growBlocks(grower.graph(), grower.stencil());
  if (blocks.count == 0 || blocks.covered < LatticeRules::leastShareOfBlocks * fit.placed ||
      blocks.copies > LatticeRules::mostCopiesInBlocks * blocks.covered)
    return {};
  for (LatticeNode& node : blocks.nodes) node.id = nodes.idOf(static_cast<int>(node.id));
  Finding found = cover(grower, nodes, std::move(blocks.nodes),
                        std::vector<LatticeOutline>(blocks.count), blocks.covered, "blocks");
  found.areDisjointBlocks = isNarrow(grower.stencil());
  return found;
}

Finding growFrom(const NodeGraph& graph, const NodeMap& nodes, const std::vector<Seed>& seeds,
                 Shape stencil) {
  if (isPorous(graph, stencil))
    return Finding::nothing("its cells are too porous or thin for boxes to pay");
  PatchGrower grower(graph, stencil);
  const PatchFit fit = growPatches(grower, seeds);
  // Strays and notches leave a few nodes unsettled. An irregular edge, or a mesh of another kind,
  // leaves a good part of a cross-section.
  const double few = std::pow(fit.placed, 1 - 1.0 / dimensionsOf(stencil)) / 2;
  if (fit.unsettled > few) {
    std::optional<Finding> blocks = coverBlocks(grower, nodes, fit);
    return blocks ? std::move(*blocks) : coverPatches(grower, nodes, fit);
  }
  Finding found = coverPatches(grower, nodes, fit);
  if (graph.comm().count(nodes.size()) - fit.unplaced - found.nodes <= few) return found;
  // The lattice overlaps itself.
  std::optional<Finding> blocks = coverBlocks(grower, nodes, fit);
  return blocks && blocks->nodes > found.nodes ? std::move(*blocks) : std::move(found);
}

}  // namespace

Finding growLattices(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows) {
  for (const NodeGraph::Zeros zeros : {NodeGraph::Zeros::Keep, NodeGraph::Zeros::Drop}) {
    if (zeros == NodeGraph::Zeros::Drop && !storesManyZeros(comm, rows)) break;
    const NodeGraph graph(comm, rows, nodes.equations(), zeros);
    const std::vector<Seed> seeds = findSeeds(graph, sampleOf(graph.ownNodes()));
    if (const Shape stencil = commonStencil(comm, seeds))
      return growFrom(graph, nodes, seeds, stencil);
  }
  return Finding::nothing("no sampled row has the neighbours of a stencil within 3x3x3 nodes");
}

}  // namespace RegionMG::Details
