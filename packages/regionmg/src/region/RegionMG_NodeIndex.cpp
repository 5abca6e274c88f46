#include "RegionMG_NodeIndex.hpp"

namespace RegionMG::Details {

NodeIndex::NodeIndex(int rank, const CompositeRows& rows, const Placement& placement)
    : rank_(rank),
      equations_(placement.equations),
      own_(rows.rows / placement.equations),
      nodeAt_(placement.grid.vectorLength(1), -1) {
  indexOf_.reserve(rows.ghosts.size() / equations_);
  for (int node = 0; node < own_ && equations_ > 1; ++node)
    for (int c = 0; c < equations_; ++c) {
      columnNode_.push_back(node);
      columnEquation_.push_back(c);
    }
  for (const Ref& ghost : rows.ghosts) {
    const int node = add({ghost.rank, ghost.index / equations_});
    if (equations_ == 1) continue;
    columnNode_.push_back(node);
    columnEquation_.push_back(ghost.index % equations_);
  }
  for (const Run& run : placement.runs)
    for (int i = 0; i < run.count; ++i) nodeAt_[run.position + i] = run.index + i * run.stride;
  for (const Placement::Routed& copy : placement.routed) nodeAt_[copy.position] = add(copy.node);
}

int NodeIndex::add(const Ref& node) {
  if (node.rank == rank_) return node.index;
  const auto [entry, isNew] = indexOf_.try_emplace(keyOf(node), size());
  if (isNew) foreign_.push_back(node);
  return entry->second;
}

}  // namespace RegionMG::Details
