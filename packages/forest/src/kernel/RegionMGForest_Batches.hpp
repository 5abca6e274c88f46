#ifndef REGIONMGFOREST_BATCHES_HPP
#define REGIONMGFOREST_BATCHES_HPP

#include "RegionMG_Pack.hpp"
#include "RegionMG_Values.hpp"

namespace RegionMG::Details::Adaptive {

/// The cells in a batch, one for each lane of a vector register.
constexpr int lanesFor(std::size_t elementBytes) {
  return packWidth == 1 ? 1 : static_cast<int>(packWidth * sizeof(double) / elementBytes);
}

/// Tasks that share no node, colour by colour.
struct Colouring {
  std::vector<int> tasks;
  std::vector<int> start = {0};  ///< Of each colour.
};

/// Task t has the nodes from t perTask on, up to the next task's or the end.
Colouring colourTasks(const std::vector<int>& nodes, std::size_t perTask);

/// Cells, faces or families in batches. Entry i of the item in lane l of batch b is at
/// (b entries + i) lanes + l. The last batch is filled up with its first item's nodes, and zeros.
class Batches {
 public:
  /// Collects items.
  struct Builder {
    int lanes;
    int nodesPerItem;
    int dataPerItem;
    int items = 0;
    std::vector<int> nodes = {};
    std::vector<double> data = {};

    void reserve(std::size_t count) {
      nodes.reserve((count + lanes) * nodesPerItem);
      data.reserve((count + lanes) * dataPerItem);
    }
    void add(const int* itemNodes, const double* itemData);
  };

  Batches() = default;
  Batches(const Builder& builder, std::size_t elementBytes);

  int count() const { return count_; }
  const int* nodes() const { return nodes_.data(); }
  const ConstValues& data() const { return data_; }
  std::size_t bytes() const { return bytesOf(nodes_) + data_.bytes() + bytesOf(tasks_); }

  /// Calls f(batch) for all, but never at the same time for two that share a node.
  template <class F>
  void forEach(const char* label, const F& f) const {
    const int* tasks = tasks_.data();
    const int count = count_;
    for (std::size_t colour = 0; colour + 1 < colourStart_.size(); ++colour)
      Kokkos::parallel_for(
          label, Range(colourStart_[colour], colourStart_[colour + 1]), KOKKOS_LAMBDA(int t) {
            const int first = tasks[t] * perTask;
            for (int batch = first; batch < first + perTask && batch < count; ++batch) f(batch);
          });
  }

 private:
  /// Enough for a thread to find most nodes in its cache.
  static constexpr int perTask = runsOnHost ? 16 : 1;

  int count_ = 0;
  Array<int> nodes_;
  Values data_;
  Array<int> tasks_;
  std::vector<int> colourStart_;
};

}  // namespace RegionMG::Details::Adaptive

#endif
