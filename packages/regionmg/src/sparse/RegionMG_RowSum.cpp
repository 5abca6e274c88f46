#include "RegionMG_RowSum.hpp"

namespace RegionMG::Details {

namespace {

constexpr std::size_t usual = 4;
constexpr std::uint64_t indexBits = (1U << 20U) - 1;

/// Keeps the four largest, without a branch. A key is an entry's magnitude, whose bits are ordered
/// like its size, with its index in place of the last of them.
void keepFourLargest(int* columns, double* values, std::size_t count) {
  std::uint64_t best[usual] = {};
  for (std::size_t n = 0; n < count; ++n) {
    std::uint64_t key = 0;
    std::memcpy(&key, values + n, sizeof key);
    key = ((key << 1U) & ~indexBits) | n;
    for (std::uint64_t& kept : best) {
      const std::uint64_t larger = std::max(kept, key);
      key = std::min(kept, key);
      kept = larger;
    }
  }
  int keptColumns[usual];
  double keptValues[usual];
  for (std::size_t n = 0; n < usual; ++n) {
    keptColumns[n] = columns[best[n] & indexBits];
    keptValues[n] = values[best[n] & indexBits];
  }
  std::copy_n(keptColumns, usual, columns);
  std::copy_n(keptValues, usual, values);
}

}  // namespace

std::size_t RowSum::keepLargest(int* columns, double* values, std::size_t count,
                                const Truncation& truncation) {
  const auto most = static_cast<std::size_t>(truncation.mostEntries);
  if (most == usual && count > most && count <= indexBits) {
    keepFourLargest(columns, values, count);
    count = most;
  }
  for (std::size_t n = 0; most > 0 && count > most && n < most; ++n) {
    const auto largest =
        std::max_element(values + n, values + count,
                         [](double a, double b) { return std::abs(a) < std::abs(b); }) -
        values;
    std::swap(columns[n], columns[largest]);
    std::swap(values[n], values[largest]);
  }
  if (most > 0) count = std::min(count, most);
  if (truncation.share == 0) return count;

  double largest = 0;
  for (std::size_t n = 0; n < count; ++n) largest = std::max(largest, std::abs(values[n]));
  std::size_t kept = 0;
  for (std::size_t n = 0; n < count; ++n) {
    if (std::abs(values[n]) < truncation.share * largest) continue;
    columns[kept] = columns[n];
    values[kept++] = values[n];
  }
  return kept;
}

}  // namespace RegionMG::Details
