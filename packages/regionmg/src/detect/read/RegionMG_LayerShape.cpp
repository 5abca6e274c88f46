#include "RegionMG_LayerShape.hpp"

#include <cstdlib>

namespace RegionMG::Details {
namespace {

constexpr int noFit = 1000;
constexpr long long longestAxis = 1 << 29;

/// The least |i| + |j| + |k| with distance = i + nx (j + ny k) and no step longer than one.
int stepsTo(long long distance, const LayerShape& shape) {
  long long least = noFit;
  for (int k = 0; k <= (shape.ny > 1 ? 1 : 0); ++k)
    for (int j = -k; j <= 1; ++j) {
      const long long i = std::abs(distance - shape.nx * (j + shape.ny * k));
      if (i <= 1) least = std::min(least, i + std::abs(j) + k);
    }
  return static_cast<int>(least);
}

/// The first distance past 1 is within one of nx, and the first past nx + 1 within a line of nx ny.
std::vector<LayerShape> nearestShapes(const Offsets& distances) {
  const auto past = [&](long long bound) {
    return std::upper_bound(distances.begin(), distances.end(), bound);
  };
  if (past(1) == distances.end()) return {LayerShape{}};
  std::vector<LayerShape> shapes;
  int fewest = noFit - 1;
  const auto consider = [&](const LayerShape& shape) {
    if (shape.nx > longestAxis || shape.ny > longestAxis) return;
    int steps = 0;
    for (auto distance = distances.rbegin(); distance != distances.rend() && steps <= fewest;
         ++distance)
      steps += stepsTo(*distance, shape);
    if (steps < fewest) shapes.clear();
    if (steps <= fewest) shapes.push_back(shape);
    fewest = std::min(fewest, steps);
  };
  const long long line = *past(1);
  for (const long long nx : {line, line + 1}) {
    if (past(nx + 1) == distances.end()) {
      consider({nx, 1});
      continue;
    }
    const long long lines = (*past(nx + 1) + 1) / nx;
    for (const long long ny : {lines, lines + 1})
      if (ny > 1) consider({nx, ny});
  }
  return shapes;
}

}  // namespace

void ShapeVotes::add(long long place, const Offsets& offsets) {
  constexpr std::size_t mostNeighbours = 26;
  if (offsets.empty() || offsets.size() > mostNeighbours) return;
  Offsets distances(offsets.size());
  std::transform(offsets.begin(), offsets.end(), distances.begin(),
                 [](long long offset) { return std::abs(offset); });
  std::sort(distances.begin(), distances.end());
  distances.erase(std::unique(distances.begin(), distances.end()), distances.end());
  if (distances != distances_) {
    fits_ = nearestShapes(distances);
    distances_ = std::move(distances);
  }
  for (const LayerShape& shape : fits_) {
    const auto known = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const Entry& entry) { return entry.shape == shape; });
    if (known == entries_.end()) {
      entries_.push_back({shape, 1, place});
    } else {
      ++known->votes;
    }
  }
}

ShapeVotes::Entry ShapeVotes::winner() const {
  Entry best{{}, 0, 0};
  for (const Entry& entry : entries_)
    if (entry.votes > best.votes) best = entry;
  return best;
}

}  // namespace RegionMG::Details
