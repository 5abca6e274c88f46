#include "RegionMGDriver_MatrixFiles.hpp"

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_MatrixMarketParser.hpp"
#include "RegionMGDriver_OutputFile.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

constexpr std::size_t batchEntries = 1 << 16;
constexpr std::size_t chunkBytes = 1 << 20;

/// Consecutive rows for each rank, in whole groups.
struct RowShares {
  long long groups;
  long long groupSize;
  int ranks;

  long long start(int rank) const { return groups * rank / ranks * groupSize; }
  int owner(long long row) const {
    return static_cast<int>(((row / groupSize + 1) * ranks - 1) / groups);
  }
};

/// A file that rank 0 parses for all.
class SharedFile {
 public:
  SharedFile(const std::string& path, const Comm& comm, std::vector<std::string>& warnings)
      : path_(path), comm_(comm), warnings_(warnings) {
    together(comm, [&] {
      if (comm.getRank() == 0) header_ = parser_.emplace(path).header();
    });
    MPI_Bcast(&header_, sizeof header_, MPI_BYTE, 0, rawComm(comm));
    if (!header_.hasBanner)
      warnings.push_back(path + " has no Matrix Market banner; reading it as real and general");
  }

  const MatrixMarketHeader& header() const { return header_; }

  /// The entries of this rank's rows, or with `transpose` of its columns.
  std::vector<Entry> myEntries(const RowShares& shares, bool transpose) {
    std::vector<Entry> mine;
    std::vector<Entry> batch;
    for (int more = 1; more == 1;) {
      together(comm_, [&] {
        if (parser_) more = parser_->read(batch, batchEntries) ? 1 : 0;
      });
      MPI_Bcast(&more, 1, MPI_INT, 0, rawComm(comm_));
      if (transpose)
        for (Entry& entry : batch) std::swap(entry.row, entry.column);
      scatter(batch, shares, mine);
    }
    warnOfDoubts();
    return mine;
  }

 private:
  void warnOfDoubts() {
    MatrixMarketParser::Doubts doubts;
    if (parser_) doubts = parser_->doubts();
    MPI_Bcast(&doubts, sizeof doubts, MPI_BYTE, 0, rawComm(comm_));
    if (doubts.noLineEnd) warnings_.push_back(noLineEnd(path_));
    if (doubts.oneTriangle)
      warnings_.push_back(
          path_ +
          " is general but holds one triangle only, and is solved as a triangular "
          "matrix; if it is half of a symmetric one, its banner should say symmetric");
  }

  void scatter(const std::vector<Entry>& batch, const RowShares& shares,
               std::vector<Entry>& mine) const {
    constexpr int entryBytes = sizeof(Entry);
    std::vector<int> bytes(parser_ ? shares.ranks : 0);
    for (const Entry& entry : batch) bytes[shares.owner(entry.row)] += entryBytes;
    std::vector<int> offsets(bytes.size());
    std::partial_sum(bytes.begin(), bytes.end(), offsets.begin());
    std::vector<Entry> byOwner(batch.size());
    for (const Entry& entry : batch)
      byOwner[(offsets[shares.owner(entry.row)] -= entryBytes) / entryBytes] = entry;

    int myBytes = 0;
    MPI_Scatter(bytes.data(), 1, MPI_INT, &myBytes, 1, MPI_INT, 0, rawComm(comm_));
    const std::size_t held = mine.size();
    mine.resize(held + myBytes / entryBytes);
    MPI_Scatterv(byOwner.data(), bytes.data(), offsets.data(), MPI_BYTE, mine.data() + held,
                 myBytes, MPI_BYTE, 0, rawComm(comm_));
  }

  std::string path_;
  const Comm& comm_;
  std::vector<std::string>& warnings_;
  std::optional<MatrixMarketParser> parser_;
  MatrixMarketHeader header_;
};

void checkShape(const MatrixMarketHeader& header, const MatrixRequest& request) {
  const char* path = request.matrix.c_str();
  const auto rows = static_cast<double>(header.rows);
  if (header.rows != header.columns)
    throw InputError(
        formatted("%s is not square: it is %lldx%lld", path, header.rows, header.columns));
  if (header.rows % request.equations != 0)
    throw InputError(formatted("%s has %lld rows, which is no multiple of its %d equations", path,
                               header.rows, request.equations));
  if (request.grid && request.grid->nodeCount() * request.equations != rows)
    throw InputError(
        formatted("--grid has %.0f nodes of %d equation(s) = %.0f rows, but %s has %lld rows",
                  request.grid->nodeCount(), request.equations,
                  request.grid->nodeCount() * request.equations, path, header.rows));
}

RowShares chooseShares(long long rows, const MatrixRequest& request, int ranks) {
  long long groups = rows / request.equations;
  if (request.grid) {
    long long layers = 1;
    for (int axis = 2; axis >= 0 && layers < ranks; --axis) layers *= request.grid->extents[axis];
    groups = layers;
  }
  return {groups, rows / groups, ranks};
}

LocalRows compress(std::vector<Entry> entries, long long first, long long end,
                   const std::string& path) {
  std::sort(entries.begin(), entries.end(),
            [](const Entry& a, const Entry& b) { return a.row < b.row; });
  LocalRows rows;
  rows.columns.reserve(entries.size());
  rows.values.reserve(entries.size());
  auto entry = entries.begin();
  for (long long row = first; row < end; ++row) {
    if (entry == entries.end() || entry->row != row)
      throw InputError(formatted("%s: row %lld is empty", path.c_str(), row + 1));
    for (; entry != entries.end() && entry->row == row; ++entry)
      rows.add(entry->column, entry->value);
    rows.endRow(row);
  }
  return rows;
}

void checkRhsShape(const MatrixMarketHeader& header, long long rows, const std::string& path) {
  if (std::min(header.rows, header.columns) != 1 || std::max(header.rows, header.columns) != rows)
    throw InputError(formatted("%s is %lldx%lld, but the right-hand side must be %lldx1",
                               path.c_str(), header.rows, header.columns, rows));
}

/// This rank's entries of a vector that is saved as a column or as a row.
std::vector<double> readRhs(SharedFile& file, const RowShares& shares, int rank) {
  const long long first = shares.start(rank);
  std::vector<double> values(shares.start(rank + 1) - first);
  for (const Entry& entry : file.myEntries(shares, file.header().rows == 1))
    values[entry.row - first] += entry.value;
  return values;
}

long long sumOverRanks(std::size_t count, const Comm& comm) {
  auto sum = static_cast<long long>(count);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_LONG_LONG, MPI_SUM, rawComm(comm));
  return sum;
}

/// Writes rank 0's header, then what appendItem makes of each rank's items.
void writeItems(const std::string& path, const Comm& comm, std::string header, std::size_t items,
                const std::function<void(std::size_t item, std::string& text)>& appendItem) {
  if (comm.getRank() != 0) header.clear();
  std::size_t item = 0;
  writeInRankOrder(path, comm, [&] {
    std::string text = std::exchange(header, {});
    while (item < items && text.size() < chunkBytes) appendItem(item++, text);
    return text;
  });
}

}  // namespace

System readSystem(const MatrixRequest& request, const RCP<const Comm>& comm) {
  System system;
  system.description = request.matrix;
  SharedFile file(request.matrix, *comm, system.warnings);
  const MatrixMarketHeader& header = file.header();
  checkShape(header, request);
  // Sorting the entries into rows takes about twice the room of assembling them.
  requireRoomFor(*comm, static_cast<double>(header.rows), 2 * header.mostEntries(), request.matrix);

  // A wrong right-hand side should not wait for a long matrix.
  std::optional<SharedFile> rhs;
  if (!request.rhs.empty()) {
    checkRhsShape(rhs.emplace(request.rhs, *comm, system.warnings).header(), header.rows,
                  request.rhs);
    requireRoomFor(*comm, 0, rhs->header().mostEntries(), request.rhs);
  }

  const RowShares shares = chooseShares(header.rows, request, comm->getSize());
  std::vector<Entry> entries = file.myEntries(shares, false);
  LocalRows rows;
  together(*comm, [&] {
    const int rank = comm->getRank();
    rows = compress(std::move(entries), shares.start(rank), shares.start(rank + 1), request.matrix);
  });
  system.A = assembleMatrix(std::move(rows), comm);
  const auto map = rowMapOf(*system.A);
  system.b = rhs ? vectorOf(map, readRhs(*rhs, shares, comm->getRank()))
                 : product(*system.A, *randomVector(map));
  return system;
}

void writeMatrix(const std::string& path, const Matrix& A, const Comm& comm) {
  const LocalRows local = localRowsOf(A);
  const long long rows = sumOverRanks(local.rows.size(), comm);
  const long long entries = sumOverRanks(local.values.size(), comm);
  const std::string header = "%%MatrixMarket matrix coordinate real general\n" +
                             formatted("%lld %lld %lld\n", rows, rows, entries);
  writeItems(path, comm, header, local.rows.size(), [&](std::size_t row, std::string& text) {
    char line[80];
    for (std::size_t at = local.starts[row]; at < local.starts[row + 1]; ++at)
      text.append(line, std::snprintf(line, sizeof line, "%lld %lld %.17g\n", local.rows[row] + 1LL,
                                      local.columns[at] + 1LL, local.values[at]));
  });
}

void writeVector(const std::string& path, const Vector& x, const Comm& comm) {
  const std::vector<double> values = localValuesOf(*inGlobalOrder(x));
  const std::string header = "%%MatrixMarket matrix array real general\n" +
                             formatted("%lld 1\n", sumOverRanks(values.size(), comm));
  writeItems(path, comm, header, values.size(), [&](std::size_t row, std::string& text) {
    char line[32];
    text.append(line, std::snprintf(line, sizeof line, "%.17g\n", values[row]));
  });
}

}  // namespace RegionMG::Driver
