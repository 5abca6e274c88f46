#include "RegionMGForest_Batches.hpp"

#include <algorithm>
#include <numeric>

namespace RegionMG::Details::Adaptive {

// Each round takes, in order, every task that meets none of those which the round has.
Colouring colourTasks(const std::vector<int>& nodes, std::size_t perTask) {
  std::vector<int> left((nodes.size() + perTask - 1) / perTask);
  std::iota(left.begin(), left.end(), 0);
  std::vector<int> takenIn(nodes.empty() ? 0 : *std::max_element(nodes.begin(), nodes.end()) + 1,
                           -1);
  Colouring colouring;
  for (int colour = 0; !left.empty(); ++colour) {
    std::vector<int> later;
    for (const int task : left) {
      const int* first = nodes.data() + task * perTask;
      const int* end = nodes.data() + std::min(nodes.size(), (task + 1) * perTask);
      if (std::any_of(first, end, [&](int node) { return takenIn[node] == colour; })) {
        later.push_back(task);
      } else {
        std::for_each(first, end, [&](int node) { takenIn[node] = colour; });
        colouring.tasks.push_back(task);
      }
    }
    left = std::move(later);
    colouring.start.push_back(static_cast<int>(colouring.tasks.size()));
  }
  return colouring;
}

void Batches::Builder::add(const int* itemNodes, const double* itemData) {
  const int lane = items++ % lanes;
  const std::size_t nodeCount = static_cast<std::size_t>(nodesPerItem) * lanes;
  const std::size_t dataCount = static_cast<std::size_t>(dataPerItem) * lanes;
  if (lane == 0) {
    nodes.resize(nodes.size() + nodeCount);
    data.resize(data.size() + dataCount);
  }
  int* toNodes = nodes.data() + nodes.size() - nodeCount + lane;
  double* toData = data.data() + data.size() - dataCount + lane;
  for (int i = 0; i < nodesPerItem; ++i)
    std::fill_n(toNodes + i * lanes, lane == 0 ? lanes : 1, itemNodes[i]);
  for (int i = 0; i < dataPerItem; ++i) toData[i * lanes] = itemData[i];
}

Batches::Batches(const Builder& builder, std::size_t elementBytes)
    : count_((builder.items + builder.lanes - 1) / builder.lanes),
      nodes_(upload(builder.nodes)),
      data_(builder.data, elementBytes) {
  Colouring colouring;
  if (ExecutionSpace().concurrency() > 1) {
    colouring = colourTasks(
        builder.nodes, static_cast<std::size_t>(perTask) * builder.lanes * builder.nodesPerItem);
  } else if (count_ > 0) {
    colouring.tasks.resize((count_ + perTask - 1) / perTask);
    std::iota(colouring.tasks.begin(), colouring.tasks.end(), 0);
    colouring.start.push_back(static_cast<int>(colouring.tasks.size()));
  }
  tasks_ = upload(colouring.tasks);
  colourStart_ = colouring.start;
}

}  // namespace RegionMG::Details::Adaptive
