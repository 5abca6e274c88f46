#include "RegionMG_SparseTransfer.hpp"

namespace RegionMG::Details {

namespace {

using Places = DeviceCsr::Places;

/// Rows that are nearly all this long are padded to it with zeros, because the kernels then
/// predict the end of every row.
constexpr std::size_t paddedLength = 4;

bool paysToPad(const Csr& P, int first, int columns) {
  if (P.blockSize() > 1 || columns < static_cast<int>(paddedLength)) return false;
  std::size_t longest = 0;
  for (int row = first; row < P.size(); ++row) longest = std::max(longest, P.length(row));
  return longest <= paddedLength &&
         2 * (P.entries() - P.start[first]) > paddedLength * (P.size() - first);
}

/// Pads the row that is being built. Zeros lie in distinct columns near the row's last entry, so
/// that a scatter finds them in cache and does not wait for one after another.
void pad(Csr& rows, int columns) {
  constexpr int length = paddedLength;
  const std::size_t missing = rows.start.back() + paddedLength - rows.entries();
  const int near = rows.entries() > 0 ? rows.column.back() + 1 : 0;
  int* at = rows.column.room(paddedLength);
  double* values = rows.value.room(paddedLength);
  for (int l = 0; l < length; ++l) {
    at[l] = std::min(near, columns - length) + l;
    values[l] = 0;
  }
  rows.column.advance(missing);
  rows.value.advance(missing);
}

}  // namespace

SparseTransfer::SparseTransfer(const SparseMatrix& P, int firstRow,
                               const std::vector<int>& rowPlaces,
                               const std::vector<int>& columnPlaces, std::size_t coefBytes,
                               std::size_t realBytes) {
  const Places rows = Places::of(rowPlaces.data() + firstRow, rowPlaces.data() + rowPlaces.size());
  const Places columns = Places::of(columnPlaces.data(), columnPlaces.data() + columnPlaces.size());
  // The unknowns of a box node are not adjacent, which a block of columns needs.
  const bool adjacent = P.comm().all(rows.listed.empty() && columns.listed.empty()) &&
                        P.local().width <= largestBlock;
  const SparseMatrix M = adjacent ? P : P.reblocked(1, 1);
  const Csr& all = M.local();
  const int own = M.ownColumns();
  const int height = all.height;
  const int first = firstRow / height;
  const bool padded = paysToPad(all, first, own);

  const RowRanges ranges(first, all.size(), all.value.size());
  std::vector<RowSelection> ghosts(ranges.pieces, {height, all.width});
  std::vector<Csr> parts(ranges.pieces, {height, all.width});
  ranges.forEach("RMG::transfer", [&](int from, int to, int piece) {
    Csr part(height, all.width);
    part.start.reserve(to - from + 1);
    part.reserve(padded ? paddedLength * (to - from) : all.start[to] - all.start[from]);
    for (int row = from; row < to; ++row) {
      for (std::size_t e = all.start[row], end = all.start[row + 1]; e < end; ++e) {
        const int column = all.column[e];
        if (column < own && all.blockSize() == 1) {
          part.add(column, all.value[e]);
        } else {
          std::copy_n(all.block(e), all.blockSize(),
                      column < own ? part.addBlock(column) : ghosts[piece].add(column - own));
        }
      }
      if (padded) pad(part, own);
      part.endRow();
      ghosts[piece].endRow([&](int r) { return rows.at((row - first) * height + r); });
    }
    parts[piece] = std::move(part);
  });
  for (int piece = 1; piece < ranges.pieces; ++piece) ghosts[0].append(ghosts[piece]);

  const Csr local = concatenated(std::move(parts));
  own_ = DeviceCsr(local, coefBytes, rows, columns);
  if (ranges.pieces > 1 || target().device)
    transposed_ = DeviceCsr(transposed(local, own), coefBytes, columns, rows);
  ghost_ = ghosts[0].upload(coefBytes, {});
  ghosts_.emplace(M, columns, realBytes);
}

void SparseTransfer::prolongAndAdd(const ConstValues& coarse, const Values& fine) const {
  ghost_.addProduct(1, ghosts_->fetch(coarse), fine);
  own_.addProduct(1, coarse, fine);
}

void SparseTransfer::restrictAndAdd(const ConstValues& fine, const Values& coarse) const {
  transposed_.empty() ? own_.addTransposeProduct(fine, coarse)
                      : transposed_.addProduct(1, fine, coarse);
  ghosts_->addBack(coarse, [&](const Values& ghosts) { ghost_.addTransposeProduct(fine, ghosts); });
}

}  // namespace RegionMG::Details
