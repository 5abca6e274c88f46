#include "RegionMG_Assembly.hpp"

#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {
namespace {

/// The stencils' rows at some sites, sorted, each with the same row of `shares` added if that has
/// one. idOf(position) is the id of a neighbour's first unknown, or negative to leave it out. The
/// rows come to the host a batch at a time.
template <class IdOf>
Rows rowsAtSites(const StencilMatrix& A, const std::vector<Site>& sites, const Rows& shares,
                 const IdOf& idOf) {
  const std::size_t batch = std::size_t{2048} * target().threads;
  const SlotList slots(A.format().shape);
  const int n = A.format().equations;
  const std::size_t perSite = std::size_t{1} * n * n * slots.size;
  Rows all;
  all.reserve(shares.entries() + sites.size() * perSite);
  std::vector<Rows> parts(target().threads);
  for (std::size_t first = 0; first < sites.size(); first += batch) {
    const std::size_t end = std::min(first + batch, sites.size());
    const std::vector<double> values = A.rowsAt({sites.data() + first, sites.data() + end});
    const RowRanges ranges(static_cast<int>(first), static_cast<int>(end), values.size() * 4);
    ranges.forEach("RMG::assemble", [&](int from, int to, int piece) {
      Rows& rows = piece == 0 ? all : (parts[piece] = {});
      for (int s = from; s < to; ++s) {
        const Box& box = A.grid().boxes()[sites[s].box];
        const int position = box.position(sites[s].at);
        const double* value = &values[(s - first) * perSite];
        for (int row = s * n; row < (s + 1) * n; ++row, value += std::ptrdiff_t{n} * slots.size) {
          for (int i = 0; i < slots.size; ++i)
            for (int c = 0; c < n; ++c) {
              if (value[c * slots.size + i] == 0) continue;
              const long long id = idOf(position + box.shift(slots.slot[i]));
              if (id >= 0) rows.add(id + c, value[c * slots.size + i]);
            }
          if (row < shares.size()) rows.addRowOf(shares, row);
          endSortedRow(rows);
        }
      }
    });
    for (int piece = 1; piece < ranges.pieces; ++piece)
      for (int row = 0; row < parts[piece].size(); ++row, all.endRow())
        all.addRowOf(parts[piece], row);
  }
  return all;
}

/// The stencils' rows at the secondary copies, addressed to the ranks of their primaries, where
/// the node of each has the rows from firstRowOf(its place among the secondaries) on.
template <class IdOf, class FirstRowOf>
Mail<Triplet> secondaryShares(const RegionMatrix& A, const IdOf& idOf,
                              const FirstRowOf& firstRowOf) {
  const Skeleton& skeleton = A.skeleton();
  std::vector<Site> sites;
  for (const int copy : skeleton.secondaryCopies()) sites.push_back(skeleton.copies()[copy].site);
  const Rows rows = rowsAtSites(A.stencil(), sites, {}, idOf);
  const int n = A.equations();
  Mail<Triplet> mail;
  for (int row = 0; row < rows.size(); ++row) {
    std::vector<Triplet>& out =
        mail[skeleton.copies()[skeleton.secondaryCopies()[row / n]].unknown.rank];
    const int target = firstRowOf(row / n) + row % n;
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e)
      out.push_back({target, rows.column[e], rows.value[e]});
  }
  return mail;
}

/// What other copies and U add to each owned row.
Rows foreignShares(const RegionMatrix& A, const Numbering& rows,
                   const std::vector<long long>& idAt) {
  const Skeleton& skeleton = A.skeleton();
  const std::vector<int> primaryRows = skeleton.plan().fetch(
      [&](int position) { return static_cast<int>(idAt[position] - rows.first); });
  Mail<Triplet> shares = secondaryShares(
      A, [&](int position) { return idAt[position]; }, [&](int s) { return primaryRows[s]; });

  if (A.U()) {
    const int n = A.equations();
    const auto rowOf = [&](int unknown) {
      if (unknown >= skeleton.boxUnknowns())
        return rows.first + rows.count - (skeleton.unknowns().count - unknown);
      return idAt[skeleton.places()[unknown - unknown % n]] + unknown % n;
    };
    const std::vector<long long> columns = A.U().columnValues(rowOf);
    std::vector<Triplet>& own = shares[A.comm().rank()];
    for (int row = 0; row < A.U().rows(); ++row)
      A.U().forEachEntry(row, [&](int column, double value) {
        own.push_back({static_cast<int>(rowOf(row) - rows.first), columns[column], value});
      });
  }
  return gatherRows(A.comm(), rows.count, shares);
}

}  // namespace

AssembledMatrix assemble(const RegionMatrix& A) {
  const Skeleton& skeleton = A.skeleton();
  if (A.boxRows() == 0 && A.U()) return {A.U(), skeleton.places(), skeleton.nodes()};

  const int n = A.equations();
  const Numbering numbering(A.comm(), A.localRows());
  AssembledMatrix result;
  std::vector<long long> idAt(A.grid().positions());
  std::vector<Site> sites;
  A.grid().forEachLive([&](const Site& site, int position) {
    const int copy = skeleton.copyAt(position);
    if (copy >= 0 && !skeleton.copies()[copy].primary) return;
    idAt[position] = numbering.first + result.nodes.start.back();
    sites.push_back(site);
    result.nodes.add(n, A.grid().boxes()[site.box].region);
    for (int c = 0; c < n; ++c) result.places.push_back(c * A.grid().positions() + position);
  });
  const UnstructuredNodes& nodes = skeleton.nodes();
  for (int node = skeleton.boxNodes(); node < nodes.size(); ++node)
    result.nodes.add(nodes.start[node + 1] - nodes.start[node], nodes.region[node]);
  result.places.insert(result.places.end(), skeleton.places().begin() + skeleton.boxUnknowns(),
                       skeleton.places().end());
  const std::vector<long long> primaryIds =
      skeleton.plan().fetch([&](int position) { return idAt[position]; });
  for (std::size_t s = 0; s < primaryIds.size(); ++s)
    idAt[skeleton.copies()[skeleton.secondaryCopies()[s]].position] = primaryIds[s];

  const Rows shares = foreignShares(A, numbering, idAt);
  Rows rows = rowsAtSites(A.stencil(), sites, shares, [&](int position) { return idAt[position]; });
  for (; rows.size() < numbering.count; rows.endRow()) rows.addRowOf(shares, rows.size());
  const int side = blockSideOf(A.comm(), result.nodes, 0);
  result.matrix = SparseMatrix(A.comm(), rows, numbering).reblocked(side, side);
  return result;
}

Rows assembleSeams(const RegionMatrix& A) {
  const SetupTimer timer("seams");
  const Skeleton& skeleton = A.skeleton();
  const std::vector<Skeleton::Copy>& copies = skeleton.copies();
  const auto idOf = [&](int position) {
    const int copy = skeleton.copyAt(position);
    return copy < 0 ? -1 : copies[copy].id;
  };
  const Rows shares =
      gatherRows(A.comm(), skeleton.boxUnknowns(), secondaryShares(A, idOf, [&](int s) {
                   return copies[skeleton.secondaryCopies()[s]].unknown.index;
                 }));
  std::vector<Site> primaries;
  for (const Skeleton::Copy& copy : copies)
    if (copy.primary) primaries.push_back(copy.site);
  return rowsAtSites(A.stencil(), primaries, shares, idOf);
}

}  // namespace RegionMG::Details
