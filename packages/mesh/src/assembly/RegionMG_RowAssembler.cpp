#include "RegionMG_RowAssembler.hpp"

#include <algorithm>
#include <numeric>

#include "RegionMG_ElementSystem.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {

RowAssembler::RowAssembler(const MeshPart& part, const Physics& physics)
    : part_(part), physics_(physics), unknowns_(physics.unknownsPerNode(part.dimension)) {
  const auto forEachCorner = [&](auto visit) {
    for (int n = 0; n < static_cast<int>(part.cells.size()); ++n) {
      const int corners = topologyOf(part.cells[n].type).corners;
      for (int c = 0; c < corners; ++c) visit(n, part.cells[n].corners[c]);
    }
  };
  std::vector<std::size_t> first(part.points.size() + 2, 0);
  forEachCorner([&](int, int node) { ++first[node + 2]; });
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<int> cellsAround(first.back());
  forEachCorner([&](int cell, int node) { cellsAround[first[node + 1]++] = cell; });

  std::vector<int> lastListedFor(part.points.size(), -1);
  coupled_.reserve(static_cast<std::size_t>(part.ownedNodes) * (part.dimension == 3 ? 27 : 9));
  starts_.push_back(0);
  for (int node = 0; node < part.ownedNodes; ++node) {
    for (std::size_t n = first[node]; !part.fixed[node] && n < first[node + 1]; ++n) {
      const Element& cell = part.cells[cellsAround[n]];
      const int corners = topologyOf(cell.type).corners;
      for (int c = 0; c < corners; ++c) {
        const int other = cell.corners[c];
        if (lastListedFor[other] != node && !part.fixed[other]) coupled_.push_back(other);
        lastListedFor[other] = node;
      }
    }
    std::sort(coupled_.begin() + starts_.back(), coupled_.end());
    starts_.push_back(coupled_.size());
    if (part.fixed[node]) entries_ += unknowns_;
  }
  entries_ += coupled_.size() * unknowns_ * unknowns_;
}

void RowAssembler::fill(const Rows& rows) const {
  fillPattern(rows);
  addCells(rows);
  // A fixed row keeps the diagonal that assembly gave it, which has the scale of its neighbours.
  for (int node = 0; node < part_.ownedNodes; ++node) {
    if (!part_.fixed[node]) continue;
    const Point value = fixedValue(node);
    for (int i = 0, row = node * unknowns_; i < unknowns_; ++i, ++row)
      rows.rhs[row] = rows.values[rows.starts[row]] * value[i];
  }
}

void RowAssembler::fillPattern(const Rows& rows) const {
  std::size_t entry = 0;
  rows.starts[0] = 0;
  for (int row = 0; row < part_.ownedNodes * unknowns_; ++row) {
    const int node = row / unknowns_;
    if (part_.fixed[node]) rows.columns[entry++] = row;
    for (std::size_t n = starts_[node]; n < starts_[node + 1]; ++n)
      for (int j = 0; j < unknowns_; ++j) rows.columns[entry++] = coupled_[n] * unknowns_ + j;
    rows.starts[row + 1] = entry;
  }
}

void RowAssembler::addCells(const Rows& rows) const {
  ElementSystem local(physics_, part_.dimension);
  for (const Element& cell : part_.cells) {
    local.compute(cell, part_.points);
    const int corners = topologyOf(cell.type).corners;
    // With the corners in the order of their nodes, one walk along a row finds them all.
    std::array<int, 8> order{};
    for (int c = 0; c < corners; ++c) {
      int place = 0;
      for (int other = 0; other < corners; ++other) place += cell.corners[other] < cell.corners[c];
      order[place] = c;
    }

    for (int a = 0; a < corners; ++a) {
      const int node = cell.corners[a];
      if (node >= part_.ownedNodes) continue;
      const std::size_t* starts = rows.starts + node * unknowns_;
      if (part_.fixed[node]) {
        for (int i = 0; i < unknowns_; ++i) rows.values[starts[i]] += local.stiffness(a, i, a, i);
        continue;
      }
      double* rhs = rows.rhs + node * unknowns_;
      for (int i = 0; i < unknowns_; ++i) rhs[i] += local.integral(a) * physics_.load[i];
      const int* coupled = coupled_.data() + starts_[node];
      for (int n = 0, place = 0; n < corners; ++n) {
        const int b = order[n], other = cell.corners[b];
        if (part_.fixed[other]) {
          const Point value = fixedValue(other);
          for (int i = 0; i < unknowns_; ++i)
            for (int j = 0; j < unknowns_; ++j) rhs[i] -= local.stiffness(a, i, b, j) * value[j];
          continue;
        }
        while (coupled[place] != other) ++place;
        for (int i = 0; i < unknowns_; ++i)
          for (int j = 0; j < unknowns_; ++j)
            rows.values[starts[i] + place * unknowns_ + j] += local.stiffness(a, i, b, j);
      }
    }
  }
}

Point RowAssembler::fixedValue(int node) const {
  return physics_.fixedValue ? physics_.fixedValue(part_.points[node]) : Point{};
}

}  // namespace RegionMG::Details
