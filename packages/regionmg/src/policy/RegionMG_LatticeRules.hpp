#ifndef REGIONMG_LATTICERULES_HPP
#define REGIONMG_LATTICERULES_HPP

/// When a lattice that was found in a matrix is believed, and when its boxes pay.
namespace RegionMG::Details::LatticeRules {

/// With fewer of the nodes in boxes, the sparse part sets the time, and seams only add to it.
constexpr double leastShareInBoxes = 0.5;

/// The mean number of a node's faces that have no neighbour behind them. With more, as in porous
/// rock, couplings wind between holes, which only algebraic coarsening follows.
constexpr double mostOpenFaces = 0.6;

/// Interpolation follows the stencils. It fails where the entries that no stencil holds have more
/// than this share of the off-diagonal magnitudes, so such a guess counts as wrong.
constexpr double mostWeightOutside = 0.1;

/// A box whose rows have this share of their weight outside it is probably a slice of a larger
/// lattice, which is then looked for in the graph.
constexpr double suspectWeightOutside = 0.2;

/// Every rank knows the outline of each lattice, so their number is bounded. A lattice with less
/// than its share of the nodes stays sparse.
constexpr int mostLattices = 512;

/// A smaller lattice beside other rows costs more in seams than it saves.
constexpr int smallestLattice = 48;

/// Blocks have plain seams, while one lattice that is bent around irregular edges has ragged cuts
/// in U. So blocks are taken if they hold this much of what the one lattice holds.
constexpr double leastShareOfBlocks = 0.85;

/// With more copies than this for each node, the seams make blocks slower than the sparse core.
constexpr double mostCopiesInBlocks = 1.12;

/// Interpolation does not cross a ragged cut, so a bent lattice is slower than the sparse core once
/// the cuts hold this share of the off-diagonal magnitudes.
constexpr double mostRaggedWeight = 0.015;

/// A node on a seam goes through sparse code on every level. It costs about as much as this many
/// rows that only travel to another rank's box.
constexpr double seamCost = 6;

/// Each end of a box is kept on all levels, in its neighbours too. So a box is shrunk or split
/// around its dead copies only if at most this share of its volume remains,
constexpr double worthShrinking = 0.75;

/// and it is not split if this share of its copies is alive, or if it has this few copies.
constexpr double wellFilled = 0.35;
constexpr int tooSmallToSplit = 4096;

/// A dead copy costs what a live one does, and a sparse row about six times as much.
constexpr double leastFilled = 0.15;

}  // namespace RegionMG::Details::LatticeRules

#endif
