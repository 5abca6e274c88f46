#include "RegionMG_NodeIndex.hpp"

#include "RegionMG_HostThreads.hpp"

namespace RegionMG::Details {

NodeIndex::NodeIndex(int rank, const CompositeRows& rows, const Placement& placement)
    : rank_(rank),
      equations_(placement.equations),
      own_(rows.rows / placement.equations),
      nodeAt_(placement.grid.vectorLength(1), -1) {
  const std::size_t most = rows.ghosts.size() + placement.routed.size();
  std::size_t buckets = 8;
  while (buckets < 2 * most) buckets *= 2;
  table_.assign(buckets, -1);
  foreign_.reserve(most);
  if (equations_ > 1)
    for (std::vector<int>* list : {&columnNode_, &columnEquation_}) {
      list->reserve(rows.rows + rows.ghosts.size());
      list->resize(rows.rows);
    }
  for (int node = 0, column = 0; node < own_ && equations_ > 1; ++node)
    for (int c = 0; c < equations_; ++c, ++column) {
      columnNode_[column] = node;
      columnEquation_[column] = c;
    }
  for (const Ref& ghost : rows.ghosts) {
    const int node = add({ghost.rank, ghost.index / equations_});
    if (equations_ == 1) continue;
    columnNode_.push_back(node);
    columnEquation_.push_back(ghost.index % equations_);
  }
  const std::vector<Run>& runs = placement.runs;
  forEachHostRange("RMG::nodeIndex", runs.size(), [&](std::size_t first, std::size_t end, int) {
    for (std::size_t r = first; r < end; ++r) {
      const Run run = runs[r];
      int* to = &nodeAt_[run.position];
      for (int i = 0; i < run.count; ++i) to[i] = run.index + i * run.stride;
    }
  });
  for (const Placement::Routed& copy : placement.routed) nodeAt_[copy.position] = add(copy.node);
  constexpr std::size_t longRun = 8;
  if (longRun * runs.size() > static_cast<std::size_t>(own_)) codeSites(placement.grid);
}

void NodeIndex::codeSites(const Grid& grid) {
  codes_.resize(size());
  std::uint8_t* codes = codes_.data();
  const int* nodes = nodeAt_.data();
  grid.forEachLive([&](const Site& site, int position) {
    codes[nodes[position]] =
        static_cast<std::uint8_t>(site.at[0] + 3 * site.at[1] + 9 * site.at[2]);
  });
}

int NodeIndex::add(const Ref& node) {
  if (node.rank == rank_) return node.index;
  int& entry = table_[bucketOf(node)];
  if (entry < 0) {
    entry = size();
    foreign_.push_back(node);
  }
  return entry;
}

}  // namespace RegionMG::Details
