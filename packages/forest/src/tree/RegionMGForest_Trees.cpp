#include "RegionMGForest_Trees.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "RegionMG_Error.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG {
namespace Details::Adaptive {
namespace {

/// Parts of all trees are numbered by an int.
constexpr std::size_t mostTrees = INT_MAX / 27;

const CoarseMesh& checked(const CoarseMesh& mesh) {
  if (mesh.dimension != 2 && mesh.dimension != 3)
    throw InputError(text("a forest has 2 or 3 dimensions, not ", mesh.dimension));
  if (mesh.cells.empty() || mesh.cells.size() > mostTrees)
    throw InputError(text("a coarse mesh has 1 to ", mostTrees, " cells, not ", mesh.cells.size()));
  if (!mesh.sideIds.empty() && mesh.sideIds.size() != mesh.cells.size())
    throw InputError(text("the coarse mesh has ", mesh.cells.size(), " cells, but side ids for ",
                          mesh.sideIds.size()));
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const int* corners = mesh.cells[cell].data();
    for (const int* at = corners; at < corners + (1 << mesh.dimension); ++at) {
      if (*at < 0 || *at >= static_cast<int>(mesh.points.size()))
        throw InputError(text("cell ", cell, " of the coarse mesh has point ", *at,
                              ", but there are ", mesh.points.size(), " points"));
      if (std::find(corners, at, *at) != at)
        throw InputError(text("cell ", cell, " of the coarse mesh has point ", *at, " twice"));
    }
  }
  return mesh;
}

/// The part's points in ascending order, padded at the end.
std::array<int, 4> pointsOf(const std::array<int, 8>& corners, int part, int dimension) {
  std::array<int, 4> points = {INT_MAX, INT_MAX, INT_MAX, INT_MAX};
  for (int corner = 0; corner < 1 << dimension; ++corner) {
    bool inPart = true;
    for (int a = 0; a < dimension; ++a)
      inPart = inPart && digitsOf(part, 3)[a] != 2 - 2 * (corner >> a & 1);
    int point = inPart ? corners[corner] : INT_MAX;
    for (int& held : points)
      if (point < held) std::swap(point, held);
  }
  return points;
}

}  // namespace

Trees::Trees(const CoarseMesh& mesh)
    : dimension_(checked(mesh).dimension),
      geometry_(mesh),
      partCount_(power(3, dimension_)),
      inside_(partCount_ / 2),
      parts_(mesh.cells.size() * partCount_),
      sideIds_(mesh.sideIds) {
  sideIds_.resize(mesh.cells.size());
  join(mesh);
}

void Trees::join(const CoarseMesh& mesh) {
  std::vector<std::pair<std::array<int, 4>, int>> all;
  for (int index = 0; index < partsOfAll(); ++index)
    if (const int part = index % partCount_; part != inside_)
      all.emplace_back(pointsOf(mesh.cells[index / partCount_], part, dimension_), index);
  std::sort(all.begin(), all.end());

  for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
    while (end < all.size() && all[end].first == all[first].first) ++end;
    const bool isSide = all[first].first[(1 << (dimension_ - 1)) - 1] != INT_MAX;
    if (isSide && end - first > 2)
      throw InputError(text("a side of cell ", all[first].second / partCount_,
                            " of the coarse mesh belongs to more than two cells"));
    for (std::size_t at = first; at < end; ++at) {
      const auto linkTo = [&](std::size_t other) {
        return link(mesh, all[at].second / partCount_, all[at].second % partCount_,
                    all[other].second / partCount_);
      };
      Part& part = parts_[all[at].second];
      part.trees = static_cast<int>(end - first);
      part.first = linkTo(first);
      if (isSide && part.trees == 2) part.other = linkTo(at == first ? first + 1 : first);
    }
  }
}

Trees::Link Trees::link(const CoarseMesh& mesh, int tree, int part, int target) const {
  const int* theirs = mesh.cells[target].data();
  const auto inTarget = [&](int corner) {
    return static_cast<int>(std::find(theirs, theirs + 8, mesh.cells[tree][corner]) - theirs);
  };
  const Triple digits = digitsOf(part, 3);
  const int lowest = indexOf({digits[0] / 2, digits[1] / 2, digits[2] / 2}, 2);
  Link result{target, static_cast<std::uint8_t>(inTarget(lowest)), {}};
  for (int a = 0; a < dimension_; ++a) {
    if (digits[a] != 1) continue;
    const int step = result.corner ^ inTarget(lowest | 1 << a);
    if ((step & (step - 1)) != 0)
      throw InputError(
          text("an edge of cell ", tree, " of the coarse mesh is a diagonal of cell ", target));
    result.axis[a] = step / 2;
  }
  return result;
}

Key Trees::carry(const Link& link, const Key& key, int part) {
  Key result{link.tree, digitsOf(link.corner, 2)};
  for (int& x : result.at) x *= rootLength;
  for (int a = 0; a < 3; ++a, part /= 3) {
    if (part % 3 != 1) continue;
    int& x = result.at[link.axis[a]];
    x = x == 0 ? key.at[a] : rootLength - key.at[a];
  }
  return result;
}

int Trees::cellsAround(const Key& key, int level) const {
  int cells = parts_[globalPart(key)].trees;
  for (const int x : key.at)
    if (x > 0 && x < rootLength && (x & ((rootLength >> level) - 1)) == 0) cells *= 2;
  return cells;
}

std::optional<CellSide> Trees::across(const CellSide& side) const {
  const int last = dimension_ - 1;
  const int length = side.cell.length();
  const int step = side.flipped[last] ? 1 : -1;
  CellSide other = side;
  Key& corner = other.cell.corner;
  const int moved = corner.at[side.axis[last]] += step * length;
  other.flipped[last] = !side.flipped[last];
  if (moved >= 0 && moved < rootLength) return other;

  const int part = inside_ + step * power(3, side.axis[last]);
  const Link& link = parts_[corner.tree * partCount_ + part].other;
  if (link.tree < 0) return std::nullopt;
  corner.tree = link.tree;
  other.axis[last] = dimension_ * last / 2;
  for (int k = 0; k < last; ++k) {
    other.axis[k] = link.axis[side.axis[k]];
    other.axis[last] -= other.axis[k];
  }
  for (int k = 0; k <= last; ++k) {
    const bool backwards = (link.corner >> other.axis[k] & 1) == 1;
    const int x = k < last ? side.cell.corner.at[side.axis[k]] : 0;
    corner.at[other.axis[k]] = backwards ? rootLength - length - x : x;
    other.flipped[k] = backwards != (k < last && side.flipped[k]);
  }
  return other;
}

}  // namespace Details::Adaptive

CoarseMesh coarseBrick(const std::vector<int>& cells, const Point& lower, const Point& upper) {
  using namespace Details;
  CoarseMesh mesh;
  mesh.dimension = static_cast<int>(cells.size());
  double total = 1;
  for (const int count : cells) total *= std::max(count, 0);
  if (cells.size() < 2 || cells.size() > 3 || total < 1 || total > Adaptive::mostTrees)
    throw InputError(text("a brick needs two or three positive counts, of at most ",
                          Adaptive::mostTrees, " cells together, not {", joined(cells, ", "), "}"));
  const Adaptive::Triple n = {cells[0], cells[1], mesh.dimension == 3 ? cells[2] : 0};
  const auto index = [&](int i, int j, int k) { return i + (n[0] + 1) * (j + (n[1] + 1) * k); };
  const auto along = [&](int a, int i) {
    return n[a] == 0 ? 0 : lower[a] + (upper[a] - lower[a]) * i / n[a];
  };
  for (int k = 0; k <= n[2]; ++k) {
    for (int j = 0; j <= n[1]; ++j) {
      for (int i = 0; i <= n[0]; ++i) {
        mesh.points.push_back({along(0, i), along(1, j), along(2, k)});
        if (i == n[0] || j == n[1] || (k == n[2] && k > 0)) continue;
        std::array<int, 8>& cell = mesh.cells.emplace_back();
        for (int c = 0; c < 1 << mesh.dimension; ++c)
          cell[c] = index(i + c % 2, j + c / 2 % 2, k + c / 4);
      }
    }
  }
  mesh.sideIds.assign(mesh.cells.size(), {0, 1, 2, 3, 4, 5});
  return mesh;
}

}  // namespace RegionMG
