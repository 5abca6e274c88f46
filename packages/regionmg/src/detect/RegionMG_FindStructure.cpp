#include "RegionMG_FindStructure.hpp"

#include <cmath>

#include "RegionMG_GrowLattices.hpp"
#include "RegionMG_LatticeRules.hpp"
#include "RegionMG_OrderedLattice.hpp"
#include "RegionMG_ReadLattices.hpp"

namespace RegionMG::Details {
namespace {

/// The shares of the off-diagonal magnitudes of sampled rows that no stencil in their piece holds.
struct WeightOutside {
  double ofInnerRows = 0;   ///< Those on no face, in the mean of all pieces.
  double ofWorstPiece = 0;  ///< With the rows on its faces.
};

/// For the node at an index of a piece, or nothing if its rows are elsewhere or only a diagonal.
std::optional<double> shareOutside(const NodeMap& nodes, const CompositeRows& rows,
                                   const Piece& piece, const Span& around, long long index) {
  const int n = nodes.equations();
  int node = -1;
  nodes.findLocal(&piece.nodes[index], 1, &node);
  if (node < 0) return {};
  long long ids[27];
  long long* end = ids;
  for (int k = around.lower[2]; k <= around.upper[2]; ++k)
    for (int j = around.lower[1]; j <= around.upper[1]; ++j)
      end = std::copy_n(&piece.nodes[piece.span.indexOf(around.lower[0], j, k)], around.extent(0),
                        end);
  double all = 0;
  double outside = 0;
  const int row = node * n + static_cast<int>(index % n);
  for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) {
    const int column = rows.column[e];
    const long long id =
        column < rows.rows ? nodes.idOf(column / n) : rows.ghostIds[column - rows.rows];
    if (id == piece.nodes[index]) continue;
    all += std::abs(rows.value[e]);
    if (std::find(ids, end, id) == end) outside += std::abs(rows.value[e]);
  }
  return all > 0 ? std::optional(outside / all) : std::nullopt;
}

WeightOutside weigh(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                    const std::vector<Piece>& pieces) {
  constexpr int samples = 64;
  const auto axesOf = [](const Piece& piece) {
    return piece.span.extent(2) > 1 && piece.span.extent(1) > 1 && piece.span.extent(0) > 1 ? 3 : 2;
  };
  // Among solid pieces, a flat one is all face.
  const int axes = comm.any(std::any_of(pieces.begin(), pieces.end(),
                                        [&](const Piece& piece) { return axesOf(piece) == 3; }))
                       ? 3
                       : 2;
  std::array<double, 2> inner = {};
  double worst = 0;
  for (const Piece& piece : pieces) {
    const Span& span = piece.span;
    double sum = 0;
    int count = 0;
    for (int s = 0; s < samples; ++s) {
      Span around{};
      std::array<int, 3> at{};
      bool isInner = axesOf(piece) == axes;
      for (int a = 0; a < 3; ++a) {
        at[a] = span.lower[a] + static_cast<int>(scattered(3 * s + a, span.extent(a)));
        around.lower[a] = at[a] - 1;
        around.upper[a] = at[a] + 1;
        isInner =
            isInner && (span.extent(a) == 1 || (span.lower[a] < at[a] && at[a] < span.upper[a]));
      }
      const std::optional<double> share = shareOutside(nodes, rows, piece, around.intersect(span),
                                                       span.indexOf(at[0], at[1], at[2]));
      if (!share) continue;
      sum += *share;
      ++count;
      if (!isInner) continue;
      inner[0] += *share * static_cast<double>(span.volume());
      inner[1] += static_cast<double>(span.volume());
    }
    if (count > 0) worst = std::max(worst, sum / count);
  }
  inner = comm.sums(inner);
  return {inner[1] > 0 ? inner[0] / inner[1] : 0, comm.max(worst)};
}

/// Reading the numbering takes a few rows, and growing takes all. So lattices are grown only if
/// those that are read leave nodes out, or cut through strong couplings.
Finding bestFinding(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                    long long total) {
  Finding read = readLattices(comm, nodes, rows);
  if (read.nodes == 0) return growLattices(comm, nodes, rows);
  const WeightOutside outside = weigh(comm, nodes, rows, read.pieces);
  if (outside.ofInnerRows > LatticeRules::mostWeightOutside) return growLattices(comm, nodes, rows);
  const double few = std::sqrt(total) / 2;
  if (total - read.nodes <= few &&
      (read.regions == 1 || outside.ofWorstPiece <= LatticeRules::suspectWeightOutside))
    return read;
  Finding grown = growLattices(comm, nodes, rows);
  const auto gain = static_cast<double>(grown.nodes - read.nodes);
  return gain > few || (gain >= -few && grown.regions < read.regions) ? std::move(grown)
                                                                      : std::move(read);
}

}  // namespace

Finding findStructure(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows) {
  const long long total = comm.count(nodes.size());
  Finding found = bestFinding(comm, nodes, rows, total);
  const double share = static_cast<double>(found.nodes - found.isolated) /
                       static_cast<double>(total - found.isolated);
  if (found.nodes > 0 && share < LatticeRules::leastShareInBoxes)
    found = Finding::nothing(
        text("boxes would hold only ", static_cast<int>(100 * share), "% of the nodes"));
  const long long others = total - found.nodes;
  if (found.nodes == 0) {
    found.text = text("Found no lattice to use: ", found.text, '.');
  } else if (others == 0) {
    found.text = text("Found ", found.text, '.');
  } else {
    found.text =
        text("Found ", found.text, ", and ", others, " more node", others > 1 ? "s." : ".");
  }
  return found;
}

}  // namespace RegionMG::Details
