#include "RegionMG_Assembly.hpp"

namespace RegionMG::Details {
namespace {

/// Calls entry(site index, r, c, neighbour's position, value) for each nonzero in the sites' rows,
/// and rowEnd(site index, r) after each row. The rows come to the host a batch at a time.
template <class Entry, class RowEnd>
void forEachEntry(const StencilMatrix& A, const std::vector<Site>& sites, const Entry& entry,
                  const RowEnd& rowEnd) {
  constexpr std::size_t batch = 1024;
  const SlotList slots(A.format().shape);
  const int n = A.format().equations;
  for (std::size_t first = 0; first < sites.size(); first += batch) {
    const std::size_t end = std::min(first + batch, sites.size());
    const std::vector<double> rows = A.rowsAt({sites.data() + first, sites.data() + end});
    const double* value = rows.data();
    for (std::size_t s = first; s < end; ++s) {
      const Box& box = A.grid().boxes()[sites[s].box];
      const int position = box.position(sites[s].at);
      for (int r = 0; r < n; ++r) {
        for (int i = 0; i < slots.size; ++i)
          for (int c = 0; c < n; ++c)
            if (value[c * slots.size + i] != 0)
              entry(s, r, c, position + box.shift(slots.slot[i]), value[c * slots.size + i]);
        value += std::ptrdiff_t{n} * slots.size;
        rowEnd(s, r);
      }
    }
  }
}

/// What other copies and U add to each owned row.
Rows foreignShares(const RegionMatrix& A, const Numbering& rows,
                   const std::vector<long long>& idAt) {
  const Skeleton& skeleton = A.skeleton();
  Mail<Triplet> shares;
  const std::vector<int> primaryRows = skeleton.plan().fetch(
      [&](int position) { return static_cast<int>(idAt[position] - rows.first); });
  std::vector<Site> sites;
  for (const int copy : skeleton.secondaryCopies()) sites.push_back(skeleton.copies()[copy].site);
  forEachEntry(
      A.stencil(), sites,
      [&](std::size_t s, int r, int c, int neighbour, double value) {
        const int rank = skeleton.copies()[skeleton.secondaryCopies()[s]].unknown.rank;
        shares[rank].push_back({primaryRows[s] + r, idAt[neighbour] + c, value});
      },
      [](std::size_t, int) {});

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
  Rows rows;
  rows.reserve(shares.column.size() +
               sites.size() * n * n * SlotList(A.stencil().format().shape).size);
  const auto endRow = [&] {
    rows.addRowOf(shares, rows.size());
    endSortedRow(rows);
  };
  forEachEntry(
      A.stencil(), sites,
      [&](std::size_t, int, int c, int neighbour, double value) {
        rows.add(idAt[neighbour] + c, value);
      },
      [&](std::size_t, int) { endRow(); });
  while (rows.size() < numbering.count) endRow();
  const int side = blockSideOf(A.comm(), result.nodes, 0);
  result.matrix = SparseMatrix(A.comm(), rows, numbering).reblocked(side, side);
  return result;
}

Rows assembleSeams(const RegionMatrix& A) {
  const Skeleton& skeleton = A.skeleton();
  const std::vector<Skeleton::Copy>& copies = skeleton.copies();
  std::vector<Site> primaries;
  std::vector<Site> secondaries;
  for (const Skeleton::Copy& copy : copies)
    if (copy.primary) primaries.push_back(copy.site);
  for (const int copy : skeleton.secondaryCopies()) secondaries.push_back(copies[copy].site);

  Mail<Triplet> mail;
  std::vector<Triplet> row;
  forEachEntry(
      A.stencil(), secondaries,
      [&](std::size_t s, int r, int c, int neighbour, double value) {
        const int other = skeleton.copyAt(neighbour);
        const int first = copies[skeleton.secondaryCopies()[s]].unknown.index;
        if (other >= 0) row.push_back({first + r, copies[other].id + c, value});
      },
      [&](std::size_t s, int) {
        std::vector<Triplet>& out = mail[copies[skeleton.secondaryCopies()[s]].unknown.rank];
        out.insert(out.end(), row.begin(), row.end());
        row.clear();
      });
  const Rows shares = gatherRows(A.comm(), skeleton.boxUnknowns(), mail);

  Rows rows;
  rows.reserve(2 * shares.column.size());
  forEachEntry(
      A.stencil(), primaries,
      [&](std::size_t, int, int c, int neighbour, double value) {
        const int other = skeleton.copyAt(neighbour);
        if (other >= 0) rows.add(copies[other].id + c, value);
      },
      [&](std::size_t, int) {
        rows.addRowOf(shares, rows.size());
        endSortedRow(rows);
      });
  return rows;
}

}  // namespace RegionMG::Details
