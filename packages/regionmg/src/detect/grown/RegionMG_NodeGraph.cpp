#include "RegionMG_NodeGraph.hpp"

namespace RegionMG::Details {

NodeGraph::NodeGraph(const Communicator& comm, const CompositeRows& rows, int equations,
                     Zeros zeros)
    : comm_(comm),
      rows_(rows),
      equations_(equations),
      own_(rows.rows / equations),
      start_(rows.start),
      column_(rows.column),
      ghosts_(rows.ghosts) {
  if (equations > 1) numberColumns();
  if (equations > 1 || zeros == Zeros::Drop) copyRows(zeros);
  plan_.emplace(comm, ghosts_);
  ghostIsHub_ = plan_->fetch([&](int node) { return static_cast<char>(isHub(node)); });
}

void NodeGraph::numberColumns() {
  for (Ref& ghost : ghosts_) ghost.index /= equations_;
  const std::vector<Ref> byColumn = ghosts_;
  if (!std::is_sorted(ghosts_.begin(), ghosts_.end())) std::sort(ghosts_.begin(), ghosts_.end());
  ghosts_.erase(std::unique(ghosts_.begin(), ghosts_.end()), ghosts_.end());
  nodeOfColumn_.reserve(rows_.rows + byColumn.size());
  for (int node = 0; node < own_; ++node)
    for (int c = 0; c < equations_; ++c) nodeOfColumn_.push_back(node);
  for (const Ref& ghost : byColumn)
    nodeOfColumn_.push_back(
        own_ + static_cast<int>(std::lower_bound(ghosts_.begin(), ghosts_.end(), ghost) -
                                ghosts_.begin()));
}

// The longest of a node's rows stands for all. Pages of the copy that stay unused are not touched.
void NodeGraph::copyRows(Zeros zeros) {
  const std::size_t* start = rows_.start;
  const auto longestOf = [&](int node) {
    int longest = node * equations_;
    for (int row = longest + 1; row < (node + 1) * equations_; ++row)
      if (start[row + 1] - start[row] > start[longest + 1] - start[longest]) longest = row;
    return longest;
  };
  std::size_t most = 1;
  for (int node = 0; node < own_; ++node) {
    const int row = longestOf(node);
    most += start[row + 1] - start[row];
  }
  columns_.reset(new int[most]);  // NOLINT(modernize-make-unique): that would fill it with zeros.
  starts_.resize(own_ + 1);
  std::vector<int> listedBy(size(), -1);
  int* out = columns_.get();
  for (int node = 0; node < own_; ++node) {
    const int row = longestOf(node);
    for (std::size_t e = start[row], end = start[row + 1]; e < end; ++e) {
      if (zeros == Zeros::Drop && rows_.value[e] == 0) continue;
      const int other = nodeOf(rows_.column[e]);
      if (listedBy[other] == node) continue;
      listedBy[other] = node;
      *out++ = other;
    }
    starts_[node + 1] = out - columns_.get();
  }
  start_ = starts_.data();
  column_ = columns_.get();
}

double NodeGraph::coupling(int node, int other) const {
  double sum = 0;
  forEachEntry(node, [&](int to, double size) { sum += to == other ? size : 0; });
  return sum;
}

}  // namespace RegionMG::Details
