#include "RegionMG_FindEquations.hpp"

#include <cmath>

#include "RegionMG_FindStructure.hpp"
#include "RegionMG_LayerShape.hpp"
#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {
namespace {

struct Sample {
  long long id;
  std::vector<std::pair<long long, double>> entries;  ///< By column id.
};

/// Rows that are more than a diagonal entry.
std::vector<Sample> readSamples(const NodeMap& unknowns, const CompositeRows& rows) {
  constexpr std::size_t wanted = 48;
  constexpr std::size_t longestRow = 1024;
  std::vector<Sample> samples;
  for (int n = 0; n < std::min<int>(rows.rows, 4 * wanted) && samples.size() < wanted; ++n) {
    const auto row = static_cast<int>(scattered(n, rows.rows));
    const std::size_t length = rows.start[row + 1] - rows.start[row];
    if (length < 2 || length > longestRow) continue;
    Sample& sample = samples.emplace_back(Sample{unknowns.idOf(row), {}});
    sample.entries.reserve(length);
    for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) {
      const int column = rows.column[e];
      sample.entries.emplace_back(
          column < rows.rows ? unknowns.idOf(column) : rows.ghostIds[column - rows.rows],
          rows.value[e]);
    }
    std::sort(sample.entries.begin(), sample.entries.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
  }
  return samples;
}

/// Counts of sampled rows, if nodes have some number of unknowns.
enum Count {
  stencils,     ///< Stencils on the most likely lattice.
  thinScalars,  ///< Stencils of single unknowns, on a lattice whose lines are such nodes.
  denseBlocks,  ///< Their columns are whole nodes.
  cancelling,   ///< Their entries for other equations sum to nothing, as in elasticity.
  unlike,       ///< Those of a rank on which the equations have very different coefficients.
  counts
};

ShapeVotes::Entry likeliestShape(const std::vector<Sample>& samples, int n, long long stride) {
  ShapeVotes votes;
  Offsets offsets;
  for (const Sample& sample : samples) {
    offsets.clear();
    for (const auto& [column, value] : sample.entries) {
      const long long offset = (column / n - sample.id / n) / stride;
      if (value != 0 && offset != 0 && (offsets.empty() || offsets.back() != offset))
        offsets.push_back(offset);
    }
    votes.add(0, offsets);
  }
  return votes.winner();
}

bool hasDenseBlocks(const Sample& sample, int n) {
  if (sample.entries.size() % n != 0) return false;
  for (std::size_t e = 0; e < sample.entries.size(); e += n)
    if (sample.entries[e].first % n != 0 ||
        sample.entries[e + n - 1].first != sample.entries[e].first + n - 1)
      return false;
  return true;
}

bool otherEquationsCancel(const Sample& sample, int n) {
  double sum = 0;
  double size = 0;
  for (const auto& [column, value] : sample.entries) {
    if ((column - sample.id) % n == 0) continue;
    sum += value;
    size += std::abs(value);
  }
  return std::abs(sum) <= 0.1 * size;
}

/// Whether the couplings between nodes are, in the geometric mean, a hundred times larger in one
/// equation than in another.
bool equationsAreUnlike(const std::vector<Sample>& samples, int n) {
  std::vector<std::pair<double, int>> logs(n);
  for (const Sample& sample : samples)
    for (const auto& [column, value] : sample.entries)
      if (column != sample.id && (column - sample.id) % n == 0 && std::isnormal(value)) {
        auto& [sum, count] = logs[(sample.id % n + n) % n];
        sum += std::log10(std::abs(value));
        ++count;
      }
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  for (const auto& [sum, count] : logs) {
    if (count == 0) continue;
    least = std::min(least, sum / count);
    most = std::max(most, sum / count);
  }
  return most - least > 2;
}

}  // namespace

int findEquations(const Communicator& comm, const NodeMap& unknowns, const CompositeRows& rows) {
  const long long total = comm.count(rows.rows);
  const std::pair<long long, long long> ids = unknowns.idRange();
  const std::vector<Sample> samples = readSamples(unknowns, rows);
  const auto sampled = static_cast<long long>(samples.size());
  const auto strideOf = [&](int n) {
    return std::max((ids.second / n - ids.first / n) / std::max(total / n - 1, 1LL), 1LL);
  };
  const auto divides = [&](int n) {
    return total % n == 0 && ids.first % n == 0 && (ids.second + 1) % n == 0;
  };

  const ShapeVotes::Entry scalar = likeliestShape(samples, 1, strideOf(1));
  std::vector<long long> table(std::size_t{counts} * (maxEquations + 1));
  const auto at = [&](int n, Count count) -> long long& { return table[n * counts + count]; };
  const long long all = comm.count(sampled);
  const long long scalars = comm.count(scalar.votes);
  const bool fitsAsItIs = 3 * scalars > 2 * all;
  for (int n = 2; n <= maxEquations; ++n) {
    if (!divides(n)) continue;
    if (!fitsAsItIs) at(n, stencils) = likeliestShape(samples, n, strideOf(n)).votes;
    for (const Sample& sample : samples) at(n, denseBlocks) += hasDenseBlocks(sample, n) ? 1 : 0;
    if (scalar.shape.nx != n) continue;
    at(n, thinScalars) = scalar.votes;
    for (const Sample& sample : samples)
      at(n, cancelling) += otherEquationsCancel(sample, n) ? 1 : 0;
    at(n, unlike) = equationsAreUnlike(samples, n) ? sampled : 0;
  }
  reduceEach(comm, table, MPI_SUM);

  long long most = 0;
  for (int n = 2; n <= maxEquations; ++n) most = std::max(most, at(n, stencils));
  const bool needsNodes = most > scalars && 6 * most > all && !holdsLattices(comm, unknowns, rows);
  // A thin scalar lattice has the graph of a system with one axis less; only the values differ.
  for (int n = maxEquations; n > 1; --n) {
    if (!needsNodes && 3 * at(n, thinScalars) > all)
      return 2 * std::max(at(n, cancelling), at(n, unlike)) > all ? n : 1;
    if (10 * at(n, denseBlocks) > 9 * all) return n;
  }
  for (int n = 2; n <= maxEquations && needsNodes; ++n)
    if (5 * at(n, stencils) >= 4 * most) return n;
  return 1;
}

}  // namespace RegionMG::Details
