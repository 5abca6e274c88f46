#include "RegionMG_RowScan.hpp"

#include <cmath>

#include "RegionMG_HostThreads.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

std::string findBadRow(const NodeMap& nodes, const CompositeRows& rows) {
  for (int row = 0; row < rows.rows; ++row) {
    const double* first = rows.value + rows.start[row];
    const double* end = rows.value + rows.start[row + 1];
    const double* bad = std::find_if(first, end, [](double a) { return !std::isfinite(a); });
    if (bad != end) return text("row ", nodes.rowIdOf(row), " of the matrix has the entry ", *bad);
    if (std::all_of(first, end, [](double a) { return a == 0; }))
      return text("row ", nodes.rowIdOf(row),
                  " of the matrix is empty or all zero; give an unused unknown a diagonal of 1");
  }
  return {};
}

/// What a range of rows holds. Without its sign, a double's bits are ordered like its size, with
/// infinity and NaN on top.
struct RangeScan {
  std::int64_t largestBits = 0;
  std::uint64_t checksum = 0;
  bool hasEmptyRow = false;
  std::vector<int> lone;

  void take(const CompositeRows& rows, std::size_t first, std::size_t end) {
    std::int64_t most = largestBits;
    std::size_t zeros = 0;
    for (std::size_t e = rows.start[first]; e < rows.start[end]; ++e) {
      std::int64_t bits = 0;
      std::memcpy(&bits, rows.value + e, sizeof bits);
      bits &= std::numeric_limits<std::int64_t>::max();
      most = std::max(most, bits);
      zeros += bits == 0 ? 1 : 0;
    }
    largestBits = most;
    checksum += checksumOf(rows, first, end);  // They are in the cache now.
    std::size_t shortRows = 0;
    for (std::size_t row = first; row < end; ++row)
      shortRows += rows.start[row + 1] - rows.start[row] < 2 ? 1 : 0;
    for (std::size_t row = first; row < end && zeros + shortRows > 0; ++row) {
      int nonzeros = 0;
      for (std::size_t e = rows.start[row]; e < rows.start[row + 1] && nonzeros < 2; ++e)
        nonzeros += rows.value[e] != 0 ? 1 : 0;
      hasEmptyRow = hasEmptyRow || nonzeros == 0;
      if (nonzeros == 1) lone.push_back(static_cast<int>(row));
    }
  }
};

}  // namespace

// Each value is offset by a key of its place, and its halves are multiplied, so that changes at
// several places do not cancel. Any vector unit has products of 32 by 32 bits.
std::uint64_t checksumOf(const CompositeRows& rows, std::size_t first, std::size_t end) {
  constexpr std::uint64_t keyStep = 0x9E3779B97F4A7C15;
  constexpr std::uint64_t lowHalf = 0xFFFFFFFF;
  std::uint64_t key = keyStep * (rows.start[first] + 1);
  std::uint64_t sum = 0;
  for (std::size_t e = rows.start[first]; e < rows.start[end]; ++e, key += keyStep) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, rows.value + e, sizeof bits);
    bits += key;
    const std::uint64_t high = bits >> 32U;
    sum += high * ((bits ^ high) & lowHalf);
  }
  return sum;
}

RowScan scanRows(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows) {
  constexpr std::size_t block = 512;
  std::vector<RangeScan> ranges(hostPieces(rows.rows));
  forEachHostRange("RMG::scan", rows.rows, [&](std::size_t first, std::size_t end, int piece) {
    for (; first < end; first += block)
      ranges[piece].take(rows, first, std::min(first + block, end));
  });
  std::int64_t largestBits = 0;
  bool suspect = false;
  RowScan scan;
  for (const RangeScan& range : ranges) {
    largestBits = std::max(largestBits, range.largestBits);
    scan.checksum += range.checksum;
    suspect = suspect || range.hasEmptyRow;
    scan.lone.insert(scan.lone.end(), range.lone.begin(), range.lone.end());
  }
  std::memcpy(&scan.largest, &largestBits, sizeof largestBits);
  comm.throwIfAny(suspect || !std::isfinite(scan.largest) ? findBadRow(nodes, rows) : "");
  scan.largest = comm.max(scan.largest);
  return scan;
}

}  // namespace RegionMG::Details
