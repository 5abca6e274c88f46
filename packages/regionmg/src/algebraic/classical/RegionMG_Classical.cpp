#include "RegionMG_Classical.hpp"

#include <cmath>
#include <utility>

#include "RegionMG_Splitting.hpp"
#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {

ClassicalCoarsening::ClassicalCoarsening(const NodeMatrix& A, const ClassicalSettings& settings,
                                         double noise)
    : rows_(A.matrix.comm(), A.matrix.local().rows()),
      firstFree_(A.firstFreeRow()),
      coarse_(rows_.count),
      weights_(splitAndInterpolate(A, settings)),
      foreign_(A.matrix.comm(), weights_.foreign) {
  dropFloating(A, noise);
}

ClassicalWeights ClassicalCoarsening::splitAndInterpolate(const NodeMatrix& A,
                                                          const ClassicalSettings& settings) {
  StrongGraph graph(A, settings.threshold);
  split(graph, settings, rows_.first);
  for (int row = 0; row < rows_.count; ++row)
    coarse_[row] = graph.roles[row] == Role::Coarse ? 1 : 0;
  return interpolate(std::move(graph), settings);
}

// If the rows that take all from one point have no other neighbours and no energy, that point's
// coarse row would be nothing but rounding errors.
void ClassicalCoarsening::dropFloating(const NodeMatrix& A, double noise) {
  const SparseMatrix::Local& local = A.matrix.local();
  const int rows = rows_.count;
  const int rank = A.matrix.comm().rank();
  const auto onlySource = [&](int row) {
    return weights_.start[row + 1] == weights_.start[row] + 1 ? weights_.source[weights_.start[row]]
                                                              : -1;
  };
  struct Label {
    Ref source;
    int equation;
  };
  const auto labelOf = [&](int row) {
    const int source = onlySource(row);
    return Label{source < rows ? Ref{rank, source} : weights_.foreign[source - rows],
                 A.equations[row]};
  };
  const std::vector<Label> labels = A.matrix.columnValues(labelOf);

  // The energy beyond the noise, from above and from below; infinite if a coupling leads out.
  using Excess = std::array<double, 2>;
  constexpr double open = std::numeric_limits<double>::infinity();
  std::vector<Excess> excess(rows + weights_.foreign.size());
  for (int row = firstFree_; row < rows; ++row) {
    if (onlySource(row) < 0) continue;
    Excess& sum = excess[onlySource(row)];
    const Label own = labelOf(row);
    for (std::size_t e = local.start[row]; sum[0] != open && e < local.start[row + 1]; ++e) {
      const Label& other = labels[local.column[e]];
      const double a = local.value[e];
      sum[0] += a - noise * std::abs(a);
      sum[1] -= a + noise * std::abs(a);
      if (a != 0 && other.equation == own.equation && !(other.source == own.source)) sum[0] = open;
    }
  }
  const std::vector<Excess> shares =
      foreign_.send(std::vector<Excess>(excess.begin() + rows, excess.end()));
  for (std::size_t s = 0; s < shares.size(); ++s)
    for (int side = 0; side < 2; ++side)
      excess[foreign_.served()[s].index][side] += shares[s][side];
  for (int row = firstFree_; row < rows; ++row)
    if (excess[row][0] <= 0 && excess[row][1] <= 0) coarse_[row] = 0;
}

CoarseUnknowns ClassicalCoarsening::coarseUnknowns(const NodeMatrix& A,
                                                   const NearNullSpace& modes) const {
  CoarseUnknowns result;
  std::vector<int> kept;
  for (int node = A.fixedNodes; node < A.nodes.size(); ++node) {
    for (int row = A.nodes.start[node]; row < A.nodes.start[node + 1]; ++row) {
      if (coarse_[row] == 0) continue;
      kept.push_back(row);
      result.equations.push_back(A.equations[row]);
    }
    const int unknowns = static_cast<int>(kept.size()) - result.nodes.start.back();
    if (unknowns > 0) result.nodes.add(unknowns, A.nodes.region[node]);
  }
  result.modes = modes.at(kept);
  return result;
}

SparseMatrix ClassicalCoarsening::weightsAsMatrix(std::vector<long long> ids,
                                                  const Numbering& columns) const {
  const std::vector<long long> others = foreign_.fetch([&](int row) { return ids[row]; });
  ids.insert(ids.end(), others.begin(), others.end());
  Rows rows;
  rows.start.reserve(rows_.count + 1);
  rows.reserve(weights_.source.size());
  for (int row = 0; row < rows_.count; ++row) {
    for (std::size_t e = weights_.start[row]; e < weights_.start[row + 1]; ++e)
      if (ids[weights_.source[e]] >= 0) rows.add(ids[weights_.source[e]], weights_.weight[e]);
    rows.endRow();
  }
  return {foreign_.channel().comm(), rows, columns};
}

SparseMatrix ClassicalCoarsening::prolongator(Rows fixedRows, long long firstId,
                                              const Numbering& columns) const {
  const SetupTimer timer("classical coarsening");
  const Communicator& comm = foreign_.channel().comm();
  std::vector<long long> ids(rows_.count, -1);
  for (int row = 0; row < rows_.count; ++row)
    if (coarse_[row] != 0) ids[row] = firstId++;
  if (comm.all(firstFree_ == 0)) return weightsAsMatrix(std::move(ids), columns);

  // P = W S, where S gives the sources their values and W interpolates from those.
  Rows sources = std::move(fixedRows);
  for (int row = firstFree_; row < rows_.count; ++row) {
    if (ids[row] >= 0) sources.add(ids[row], 1);
    sources.endRow();
  }
  std::iota(ids.begin(), ids.end(), rows_.first);
  return weightsAsMatrix(std::move(ids), rows_).times({comm, sources, columns});
}

}  // namespace RegionMG::Details
