#include "RegionMGForest_Leaves.hpp"

#include <iomanip>

#include "RegionMG_ForestSummary.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG {
namespace Details::Adaptive {
namespace {

/// Visits a leaf and the ancestors that begin with it.
template <class Visit>
void forOwnAncestry(Cell cell, const Visit& visit) {
  visit(cell);
  for (; cell.isFirstChild(); --cell.level) visit(Cell{cell.corner, cell.level - 1});
}

int rankOfLeaf(long long leaf, int ranks, long long total) {
  int low = 0;
  for (int high = ranks; high - low > 1;) {
    const int middle = low + (high - low) / 2;
    (firstLeafOf(middle, ranks, total) <= leaf ? low : high) = middle;
  }
  return low;
}

using PerLevel = std::array<long long, rootBits>;

void reduce(const Communicator& comm, PerLevel& values, MPI_Op op) {
  if (comm.size() > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), rootBits, MPI_LONG_LONG, op, comm.raw());
}

/// For each level, the first leaf of the last cell that begins on a lower rank.
PerLevel lastBeginnings(const Leaves& leaves, long long first) {
  PerLevel own{};
  for (const Cell& leaf : leaves.cells) {
    forOwnAncestry(leaf, [&](const Cell& cell) { own[cell.level] = first; });
    ++first;
  }
  PerLevel before{};
  if (leaves.comm.size() > 1)
    MPI_Exscan(own.data(), before.data(), rootBits, MPI_LONG_LONG, MPI_MAX, leaves.comm.raw());
  return leaves.comm.rank() == 0 ? PerLevel{} : before;
}

}  // namespace

std::vector<std::vector<LevelCell>> Leaves::byLevel() const {
  std::vector<std::vector<LevelCell>> result(levels);
  for (int leaf = 0; leaf < static_cast<int>(cells.size()); ++leaf)
    forOwnAncestry(cells[leaf], [&](const Cell& cell) {
      result[cell.level].push_back({cell, cell.level == cells[leaf].level ? leaf : -1});
    });
  return result;
}

// Each rank walks its leaves and counts for the model's ranks in turn. Where a model rank's stretch
// began on a lower rank, the counts go there.
PartitionModel Leaves::partitionModel(int ranks) const {
  const long long first = firstLeafOf(comm.rank(), comm.size(), total);
  PerLevel begins = lastBeginnings(*this, first);
  PerLevel all{};
  PerLevel ghosts{};
  PerLevel work{};
  PerLevel current{};
  Mail<PerLevel> mail;
  long long stretch = first;
  const auto closeStretch = [&] {
    if (stretch < first) mail[rankOfLeaf(stretch, comm.size(), total)].push_back(current);
    for (int level = 0; level < levels; ++level)
      work[level] = std::max(work[level], current[level]);
  };
  long long next = first;
  for (long long leaf = first; leaf < first + static_cast<long long>(cells.size()); ++leaf) {
    if (leaf == next) {
      closeStretch();
      current = {};
      const int rank = rankOfLeaf(leaf, ranks, total);
      stretch = firstLeafOf(rank, ranks, total);
      next = firstLeafOf(rank + 1, ranks, total);
    }
    forOwnAncestry(cells[leaf - first], [&](const Cell& cell) {
      begins[cell.level] = leaf;
      ++all[cell.level];
      ++current[cell.level];
      if (cell.level > 0 && !cell.isFirstChild() && begins[cell.level - 1] < stretch)
        ++ghosts[cell.level];
    });
  }
  closeStretch();
  for (const PerLevel& more : comm.collect(mail))
    for (int level = 0; level < levels; ++level)
      work[level] = std::max(work[level], current[level] += more[level]);
  reduce(comm, all, MPI_SUM);
  reduce(comm, ghosts, MPI_SUM);
  reduce(comm, work, MPI_MAX);

  PartitionModel model;
  model.ranks = ranks;
  double cellCount = 0;
  double ghostCount = 0;
  for (int level = 0; level < levels; ++level) {
    model.levels.push_back({all[level], work[level], ghosts[level]});
    model.work += work[level];
    cellCount += static_cast<double>(all[level]);
    ghostCount += static_cast<double>(ghosts[level]);
  }
  model.efficiency = cellCount / ranks / static_cast<double>(model.work);
  model.communicationRatio = levels > 1 ? ghostCount / (cellCount - trees->count()) : 0;
  return model;
}

}  // namespace Details::Adaptive

std::ostream& operator<<(std::ostream& stream, const PartitionModel& model) {
  std::ostringstream out;
  out << std::fixed << std::setprecision(3) << "On " << model.ranks
      << (model.ranks == 1 ? " rank" : " ranks") << ": W = " << model.work
      << ", partition efficiency " << model.efficiency << ", communication ratio "
      << std::setprecision(5) << model.communicationRatio << std::setprecision(3)
      << "\nlevel       cells  most on a rank  efficiency  ghost children\n";
  for (std::size_t level = 0; level < model.levels.size(); ++level) {
    const auto [cells, work, ghosts] = model.levels[level];
    out << std::setw(5) << level << std::setw(12) << cells << std::setw(16) << work << std::setw(12)
        << static_cast<double>(cells) / model.ranks / static_cast<double>(work) << std::setw(16)
        << ghosts << '\n';
  }
  return stream << out.str();
}

std::ostream& operator<<(std::ostream& stream, const ForestSummary& summary) {
  const std::string rule(80, '-');
  std::ostringstream out;
  out << std::fixed << std::setprecision(2) << rule << "\nRegionMG local smoothing summary\n"
      << rule;
  out << "\nRows                = " << summary.rows;
  out << "\nLeaves              = " << summary.cells << " in " << summary.regions
      << (summary.regions == 1 ? " tree" : " trees");
  out << "\nGrid complexity     = " << summary.gridComplexity;
  out << "\nOperator complexity = " << summary.operatorComplexity;
  out << "\nPrecision           = " << summary.precision;
  out << "\nMemory              = " << static_cast<double>(summary.hierarchyBytes) / 1e6 << " MB";
  out << "\n\nlevel  smoothed rows  ranks  smoother; coarsening\n";
  int number = static_cast<int>(summary.partition.levels.size());
  for (const LevelSummary& level : summary.levels)
    out << std::setw(5) << std::max(--number, 0) << std::setw(15) << level.rows << std::setw(7)
        << level.ranks << "  " << level.smoother << (level.coarsening.empty() ? "" : "; ")
        << level.coarsening << '\n';
  return stream << out.str() << '\n' << summary.partition << rule << '\n';
}

}  // namespace RegionMG
