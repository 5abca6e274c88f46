#include "RegionMGDriver_Pores.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "RegionMGDriver_Random.hpp"

namespace RegionMG::Driver {
namespace {

/// White noise under a Gaussian filter of width σ changes sign every π √2 σ cells: here, every 8.
constexpr double sigma = 1.8;
constexpr int radius = 6;

/// Keeps the field independent of the right-hand side, which hashes the row numbers.
constexpr std::uint64_t seed = 1ULL << 50;

std::vector<double> smoothedNoise(const Lattice& cells) {
  const long long count = cells.all().size();
  std::vector<double> field(count);
  for (long long cell = 0; cell < count; ++cell) field[cell] = 2 * hashToUnit(seed + cell) - 1;

  std::vector<double> smoothed;
  long long stride = 1;
  for (int axis = 0; axis < cells.dimensions; stride *= cells.extents[axis++]) {
    smoothed.assign(count, 0);
    const long long span = stride * cells.extents[axis];
    for (long long first = 0; first < count; first += span) {
      for (int step = -radius; step <= radius; ++step) {
        const double weight = std::exp(-step * step / (2 * sigma * sigma));
        const long long shift = step * stride;
        for (long long at = std::max(0LL, -shift); at < std::min(span, span - shift); ++at)
          smoothed[first + at] += weight * field[first + at + shift];
      }
    }
    std::swap(field, smoothed);
  }
  return field;
}

/// Takes the piece around a cell out of `open`, and returns its cells.
std::vector<long long> takePiece(const Lattice& cells, long long start, std::vector<bool>& open) {
  std::vector<long long> piece = {start};
  open[start] = false;
  for (std::size_t next = 0; next < piece.size(); ++next) {
    const Index from = cells.indexOf(piece[next]);
    for (int face = 0; face < 2 * cells.dimensions; ++face) {
      Index to = from;
      to[face / 2] += face % 2 == 0 ? -1 : 1;
      if (!cells.all().contains(to) || !open[cells.node(to)]) continue;
      open[cells.node(to)] = false;
      piece.push_back(cells.node(to));
    }
  }
  return piece;
}

}  // namespace

std::vector<bool> poresOf(const Lattice& cells) {
  const std::vector<double> field = smoothedNoise(cells);
  const long long count = cells.all().size();
  std::vector<double> sorted = field;
  const auto median = sorted.begin() + (count - 1) / 2;
  std::nth_element(sorted.begin(), median, sorted.end());
  std::vector<bool> open(count);
  for (long long cell = 0; cell < count; ++cell) open[cell] = field[cell] <= *median;

  std::vector<long long> largest;
  for (long long cell = 0; cell < count; ++cell) {
    if (!open[cell]) continue;
    std::vector<long long> piece = takePiece(cells, cell, open);
    if (piece.size() > largest.size()) largest = std::move(piece);
  }
  for (const long long cell : largest) open[cell] = true;
  return open;
}

}  // namespace RegionMG::Driver
