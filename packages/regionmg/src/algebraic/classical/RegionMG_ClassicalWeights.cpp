#include "RegionMG_ClassicalWeights.hpp"

#include <utility>

namespace RegionMG::Details {
namespace {

bool isSource(Role role) { return role == Role::Coarse || role == Role::Fixed; }

/// With s_ij = -a_ij for the strong couplings, d_i the diagonal plus the weak ones, k running over
/// the fine points that i depends on, and b_k the sum of s_kj over the sources j:
///
///   direct    w_ij = (s_ij + sum_k s_ik / (the number of sources of i)) / d_i
///   MM-ext    w_ij = (s_ij + sum_k s_ik s_kj / b_k) / d_i
///   MM-ext+i  w_ij = (s_ij + sum_k s_ik s_kj / (b_k + s_ki)) / (d_i - sum_k s_ik s_ki / (b_k +
///   s_ki))
///
/// The products of matrices in the last two are formed a row at a time, and truncated at once.
class Interpolator {
 public:
  Interpolator(StrongGraph graph, const ClassicalSettings& settings)
      : graph_(std::move(graph)), settings_(settings) {
    result_.foreign = graph_.ghosts;
    putSourcesFirst();
    if (settings.interpolation != ClassicalInterpolation::Direct) addGhostRows();
    sums_.assign(graph_.rows() + result_.foreign.size(), 0);
    met_.resize(sums_.size() + 1);
  }

  ClassicalWeights run() && {
    constexpr int usualEntries = 4;
    result_.start.resize(graph_.rows() + 1);
    result_.source.reserve(std::size_t{usualEntries} * graph_.rows());
    result_.weight.reserve(result_.source.capacity());
    result_.start[0] = 0;
    for (int row = 0; row < graph_.rows(); ++row) {
      if (isSource(graph_.roles[row])) {
        result_.source.push_back(row);
        result_.weight.push_back(1);
      } else if (graph_.roles[row] == Role::Fine) {
        emit(accumulate(row));
      }
      result_.start[row + 1] = result_.source.size();
    }
    return std::move(result_);
  }

 private:
  struct Candidate {
    double size;
    int source;
  };

  void putSourcesFirst() {
    firstFine_.resize(graph_.points());
    toSources_.resize(graph_.points());
    for (int row = 0; row < graph_.rows(); ++row) {
      if (graph_.roles[row] != Role::Fine) continue;
      std::size_t next = graph_.start[row];
      double sum = 0;
      for (std::size_t e = next; e < graph_.start[row + 1]; ++e) {
        if (!isSource(graph_.roles[graph_.point[e]])) continue;
        sum += graph_.pull[e];
        std::swap(graph_.point[e], graph_.point[next]);
        std::swap(graph_.pull[e], graph_.pull[next++]);
      }
      firstFine_[row] = next;
      toSources_[row] = sum;
    }
  }

  /// Gives each fine ghost a row in the graph, with its sources and its points on this rank.
  void addGhostRows() {
    struct Entry {
      Ref point;
      double pull;
      bool source;
    };
    const int rank = graph_.comm.rank();
    const int rows = graph_.rows();
    const auto lists = fetchLists<Entry>(graph_.plan, [&](int row, std::vector<Entry>& entries) {
      if (graph_.roles[row] != Role::Fine) return;
      for (std::size_t e = graph_.start[row]; e < graph_.start[row + 1]; ++e) {
        const int point = graph_.point[e];
        const bool source = e < firstFine_[row];
        if (source || point >= rows)
          entries.push_back({point < rows ? Ref{rank, point} : graph_.ghosts[point - rows],
                             graph_.pull[e], source});
      }
    });
    std::map<Ref, int> known;
    for (int point = rows; point < graph_.points(); ++point)
      if (isSource(graph_.roles[point])) known[graph_.ghosts[point - rows]] = point;
    const auto pointAt = [&](const Ref& ref) {
      if (ref.rank == rank) return ref.index;
      const auto [found, isNew] =
          known.try_emplace(ref, rows + static_cast<int>(result_.foreign.size()));
      if (isNew) result_.foreign.push_back(ref);
      return found->second;
    };
    for (int point = rows; point < graph_.points(); ++point) {
      firstFine_[point] = graph_.point.size();
      toSources_[point] = 0;
      for (std::size_t e = lists.start[point - rows]; e < lists.start[point - rows + 1]; ++e) {
        const Entry& entry = lists.entries[e];
        if (!entry.source && entry.point.rank != rank) continue;
        graph_.point.push_back(pointAt(entry.point));
        graph_.pull.push_back(entry.pull);
        if (!entry.source) continue;
        ++firstFine_[point];
        toSources_[point] += entry.pull;
      }
      graph_.start.push_back(graph_.point.size());
    }
  }

  /// Adds scale s_kj + extra to the sum of each source j of k.
  void addSources(int k, double scale, double extra = 0) {
    int count = metCount_;
    for (std::size_t e = graph_.start[k]; e < firstFine_[k]; ++e) {
      const int source = graph_.point[e];
      const double before = sums_[source];
      sums_[source] = before + scale * graph_.pull[e] + extra;
      met_[count] = source;
      count += before == 0 && sums_[source] != 0 ? 1 : 0;
    }
    metCount_ = count;
  }

  /// s_ki, for a fine i.
  double couplingBack(int k, int i) const {
    double pull = 0;
    for (std::size_t e = firstFine_[k]; e < graph_.start[k + 1]; ++e)
      pull += graph_.point[e] == i ? graph_.pull[e] : 0;
    return pull;
  }

  /// Leaves the numerators of a row in the sums, and returns their denominator.
  double accumulate(int row) {
    const std::size_t end = graph_.start[row + 1];
    double diagonal = graph_.diagonal[row];
    metCount_ = 0;
    if (settings_.interpolation == ClassicalInterpolation::Direct) {
      const double toFine =
          std::accumulate(graph_.pull.data() + firstFine_[row], graph_.pull.data() + end, 0.0);
      const auto sources = static_cast<double>(firstFine_[row] - graph_.start[row]);
      if (sources > 0) addSources(row, 1, toFine / sources);
      return diagonal;
    }
    addSources(row, 1);
    const bool plusI = settings_.interpolation == ClassicalInterpolation::ExtendedPlusI;
    for (std::size_t e = firstFine_[row]; e < end; ++e) {
      const int k = graph_.point[e];
      if (toSources_[k] == 0) {
        diagonal -= graph_.pull[e];
        continue;
      }
      const double back = plusI ? couplingBack(k, row) : 0;
      const double share = graph_.pull[e] / (toSources_[k] + back);
      diagonal -= share * back;
      addSources(k, share);
    }
    return diagonal;
  }

  /// Keeps the largest weights, scaled up to the sum of all.
  void emit(double diagonal) {
    const int most =
        settings_.mostEntries > 0 ? std::min(settings_.mostEntries, metCount_) : metCount_;
    if (most == 0) return;
    if (static_cast<int>(best_.size()) < most) best_.resize(most);
    int count = 0;
    double all = 0;
    for (int m = 0; m < metCount_; ++m) {
      const Candidate next{std::exchange(sums_[met_[m]], 0), met_[m]};
      all += next.size;
      if (count == most && next.size <= best_[most - 1].size) continue;
      int at = count < most ? count++ : most - 1;
      for (; at > 0 && best_[at - 1].size < next.size; --at) best_[at] = best_[at - 1];
      best_[at] = next;
    }
    while (best_[count - 1].size < settings_.truncation * best_[0].size) --count;
    double kept = 0;
    for (int m = 0; m < count; ++m) kept += best_[m].size;

    // Where weak couplings eat up the diagonal, the weights would grow without bound.
    constexpr double largestSum = 2;
    const double sum = all / std::max(diagonal, all / largestSum);
    for (int m = 0; m < count; ++m) {
      result_.source.push_back(best_[m].source);
      result_.weight.push_back(best_[m].size / kept * sum);
    }
  }

  StrongGraph graph_;
  const ClassicalSettings& settings_;
  Buffer<std::size_t> firstFine_;  ///< Per fine point: where its sources end in the graph.
  Buffer<double> toSources_;       ///< Per fine point: b_k.
  Buffer<double> sums_;            ///< Per source; zero between rows.
  Buffer<int> met_;                ///< The sources of the current row.
  int metCount_ = 0;
  std::vector<Candidate> best_;
  ClassicalWeights result_;
};

}  // namespace

ClassicalWeights interpolate(StrongGraph graph, const ClassicalSettings& settings) {
  return Interpolator(std::move(graph), settings).run();
}

}  // namespace RegionMG::Details
