#include "RegionMG_NodeIndex.hpp"

#include "RegionMG_HostThreads.hpp"

namespace RegionMG::Details {

NodeIndex::NodeIndex(int rank, const CompositeRows& rows, const Placement& placement)
    : rank_(rank),
      equations_(placement.equations),
      own_(rows.rows / placement.equations),
      nodeAt_(placement.grid.vectorLength(1), -1) {
  indexOf_.reserve(rows.ghosts.size() / equations_);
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
}

int NodeIndex::add(const Ref& node) {
  if (node.rank == rank_) return node.index;
  const auto [entry, isNew] = indexOf_.try_emplace(keyOf(node), size());
  if (isNew) foreign_.push_back(node);
  return entry->second;
}

}  // namespace RegionMG::Details
