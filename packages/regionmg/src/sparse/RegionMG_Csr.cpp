#include "RegionMG_Csr.hpp"

#include <numeric>

namespace RegionMG::Details {

Csr transposed(const Csr& matrix, int columns) {
  Csr result(matrix.width, matrix.height);
  result.column.resize(matrix.entries());
  result.value.resize(matrix.value.size());
  result.start.resize(columns + 1);

  // Each piece counts its own entries of a column, and then writes after the earlier pieces'.
  const RowRanges ranges(0, matrix.size(), matrix.value.size());
  std::vector<Buffer<std::size_t>> next(ranges.pieces);
  ranges.forEach("RMG::count", [&](int first, int end, int piece) {
    next[piece].assign(columns, 0);
    std::size_t* counts = next[piece].data();
    for (std::size_t e = matrix.start[first], last = matrix.start[end]; e < last; ++e)
      ++counts[matrix.column[e]];
  });
  std::size_t total = 0;
  for (int column = 0; column < columns; result.start[++column] = total)
    for (Buffer<std::size_t>& own : next) total += std::exchange(own[column], total);

  const int height = matrix.height;
  const int width = matrix.width;
  ranges.forEach("RMG::transpose", [&](int first, int end, int piece) {
    std::size_t* places = next[piece].data();
    for (int row = first; row < end; ++row)
      for (std::size_t e = matrix.start[row], last = matrix.start[row + 1]; e < last; ++e) {
        const std::size_t to = places[matrix.column[e]]++;
        result.column[to] = row;
        if (height * width == 1) {
          result.value[to] = matrix.value[e];
          continue;
        }
        const double* from = matrix.block(e);
        double* block = result.block(to);
        for (int r = 0; r < height; ++r)
          for (int c = 0; c < width; ++c) block[c * height + r] = from[r * width + c];
      }
  });
  return result;
}

Csr concatenated(std::vector<Csr> parts) {
  Csr all = std::move(parts[0]);
  if (parts.size() == 1) return all;
  std::vector<std::pair<int, std::size_t>> ends = {{all.size(), all.entries()}};
  for (std::size_t p = 1; p < parts.size(); ++p)
    ends.emplace_back(ends.back().first + parts[p].size(), ends.back().second + parts[p].entries());
  all.start.resize(ends.back().first + 1);
  all.column.resize(ends.back().second);
  all.value.resize(ends.back().second * all.blockSize());

  const int pieces = static_cast<int>(parts.size());
  onHostThreads("RMG::join", pieces, [&](int piece) {
    for (int p = 1; p < pieces; ++p) {
      const Csr& part = parts[p];
      const auto [row, entry] = ends[p - 1];
      const auto first = static_cast<int>(1LL * part.size() * piece / pieces);
      const auto end = static_cast<int>(1LL * part.size() * (piece + 1) / pieces);
      for (int i = first; i < end; ++i) all.start[row + i + 1] = entry + part.start[i + 1];
      const std::size_t from = part.start[first];
      const std::size_t to = part.start[end];
      std::copy(part.column.data() + from, part.column.data() + to, &all.column[entry + from]);
      std::copy(part.block(from), part.block(to), all.block(entry + from));
    }
  });
  return all;
}

}  // namespace RegionMG::Details
