#include "RegionMG_AlgebraicCoarsener.hpp"

#include <numeric>

#include "RegionMG_Aggregation.hpp"
#include "RegionMG_AlgebraicMeasures.hpp"
#include "RegionMG_Classical.hpp"
#include "RegionMG_FloatingPieces.hpp"
#include "RegionMG_SparseProducts.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_Timer.hpp"
#include "RegionMG_TpetraMatrices.hpp"
#include "RegionMG_TrilinosErrors.hpp"

namespace RegionMG::Details {

namespace {

/// Marks on the assembled rows, at the skeleton's unknowns.
std::vector<char> atSkeleton(const RegionMatrix& A, std::vector<char> marks) {
  if (marks.empty() || A.boxRows() == 0) return marks;
  std::vector<char> atPlace(A.vectorLength());
  for (std::size_t row = 0; row < marks.size(); ++row)
    atPlace[A.assembled().places[row]] = marks[row];
  std::vector<char> result;
  for (const int place : A.skeleton().places()) result.push_back(atPlace[place]);
  return result;
}

/// A level without boxes, and the transfer to it from all rows of A.
CoarseLevel algebraicLevel(const RegionMatrix& A, const SparseMatrix& P,
                           const UnstructuredNodes& nodes) {
  const AssembledMatrix& fine = A.assembled();
  Skeleton skeleton(A.comm(), Grid(), A.equations(), {}, {}, nodes);
  SparseMatrix U = coarseSparseMatrix(fine.matrix, P, {}, skeleton, roundingNoise(A.precision()));
  CoarseLevel result;
  result.transfer =
      std::make_unique<Transfer>(A, std::nullopt,
                                 SparseTransfer(P, 0, fine.places, skeleton.places(),
                                                A.coefBytesOf(P), realBytes(A.precision())));
  result.matrix = std::make_unique<RegionMatrix>(
      A.comm(), StencilMatrix(Grid(), A.stencil().format()), std::move(skeleton), std::move(U));
  return result;
}

}  // namespace

SparseMatrix coarseSparseMatrix(const SparseMatrix& U, const SparseMatrix& P, const SparseMatrix& Q,
                                const Skeleton& coarse, double noise) {
  const SetupTimer timer("sparse Galerkin product");
  const int side = blockSideOf(U.comm(), coarse.nodes(), coarse.boxNodes());
  const int height = side > 1 ? U.local().height : P.local().height;
  const SparseMatrix right = P.reblocked(height, side);
  const SparseMatrix product = galerkinProduct(Q ? Q.reblocked(height, side) : right, U, right);
  return groundFloatingRows(U, right, product, coarse.boxUnknowns(), noise);
}

// P = W S, where S gives the sources of the weights W their values.
SparseMatrix FreeCoarsening::prolongator(const Rows& boxRows, long long firstId,
                                         const Numbering& columns) const {
  const int height = weights.local().height;
  const int width = weights.local().width;
  const int fixed = boxRows.size() / height;
  Rows sources;
  for (int block = 0; block < weights.ownColumns(); ++block)
    for (int c = 0; c < width; ++c, sources.endRow()) {
      if (block >= fixed) sources.add(firstId++, 1);
      if (block < fixed && c < height) sources.addRowOf(boxRows, block * height + c);
    }
  return product(weights.reblocked(1, 1), {weights.comm(), sources, columns});
}

CoarseLevel AlgebraicCoarsener::coarsenAll(const RegionMatrix& A, const AlgebraicSettings& settings,
                                           NearNullSpace& modes) {
  if (settings.factory) return askFactory(A, settings, modes);
  const Communicator& comm = A.comm();
  const AssembledMatrix& fine = A.assembled();
  FreeCoarsening coarse = coarsenFree(
      A, {fine.matrix, fine.nodes, 0, equationsOf(comm, fine.nodes), modes.at(fine.places)}, false,
      settings);
  const std::optional<long long> group =
      chooseRankGroup({A.rows(), comm.count(coarse.nodes.start.back()), comm.size(), group_,
                       settings.leastRowsPerRank, classical_});
  if (!group) return {};
  group_ = *group;
  moveToFewerRanks(comm, coarse);
  modes = std::move(coarse.modes);

  CoarseLevel result = algebraicLevel(A, coarse.weights, coarse.nodes);
  result.method = std::move(coarse.method);
  result.notes = std::move(coarse.notes);
  result.plan.coarsePoints = atSkeleton(A, std::move(coarse.coarsePoints));
  // Classical levels stay nearly as costly as the first, unless boxes came before them.
  belowBoxes_ = belowBoxes_ || A.boxRows() > 0;
  result.worthRevisiting = !classical_ || belowBoxes_;
  return result;
}

FreeCoarsening AlgebraicCoarsener::coarsenBesideBoxes(const RegionMatrix& A,
                                                      const AlgebraicSettings& settings,
                                                      const NearNullSpace& modes) {
  const Skeleton& fine = A.skeleton();
  return coarsenFree(A,
                     {A.U(), fine.nodes(), fine.boxNodes(), equationsOf(A.comm(), fine.nodes()),
                      modes.at(fine.places())},
                     true, settings);
}

std::vector<int> AlgebraicCoarsener::equationsOf(const Communicator& comm,
                                                 const UnstructuredNodes& nodes) const {
  if (comm.all(nodes.size() == nodes.start.back() && equations_.empty())) return {};
  std::vector<int> equations(nodes.start.back());
  for (int node = 0; node < nodes.size(); ++node)
    std::iota(equations.begin() + nodes.start[node], equations.begin() + nodes.start[node + 1], 0);
  std::copy_backward(equations_.begin(), equations_.end(), equations.end());
  return equations;
}

FreeCoarsening AlgebraicCoarsener::coarsenFree(const RegionMatrix& A, NodeMatrix rows,
                                               bool besideBoxes,
                                               const AlgebraicSettings& settings) {
  AlgebraicChoice choice{settings.method == AlgebraicMethod::Classical, false, {}};
  if (settings.method == AlgebraicMethod::Auto) {
    AlgebraicMeasures measures = measureFreeRows(rows);
    measures.equations = A.equations();
    measures.besideBoxes = besideBoxes;
    measures.leavesBoxes = A.boxRows() > 0 && !besideBoxes;
    measures.levelsAbove = levels_;
    measures.aggressiveIsSet = settings.aggressiveLevels.has_value();
    measures.wasClassical = autoWasClassical_;
    choice = chooseAlgebraicMethod(measures);
    autoWasClassical_ = choice.classical;
  }
  if (settings.aggressiveLevels) choice.aggressive = levels_ < *settings.aggressiveLevels;
  classical_ = choice.classical;
  ++levels_;

  const SetupTimer timer(classical_ ? "classical coarsening" : "aggregation");
  if (classical_) rows.matrix = rows.matrix.reblocked(1, 1);
  FreeCoarsening result{classical_
                            ? coarsenClassically(rows, settings.classical, choice.aggressive)
                            : coarsenByAggregation(rows, settings.aggregation, choice.aggressive),
                        text(choice.aggressive ? "aggressive " : "", classical_ ? "classical"
                                                                     : settings.aggregation.smoothed
                                                                         ? "smoothed aggregation"
                                                                         : "plain aggregation"),
                        {}};
  if (!choice.reason.empty()) result.notes.push_back(choice.reason);
  equations_ = std::move(result.equations);
  return result;
}

// Each group of neighbouring ranks hands its new nodes to the first of them.
void AlgebraicCoarsener::moveToFewerRanks(const Communicator& comm, FreeCoarsening& coarse) {
  if (group_ == 1) return;
  const int leader = static_cast<int>(comm.rank() / group_ * group_);
  const SparseMatrix& P = coarse.weights;
  int gathered = 0;
  Mail<int> offsets = comm.deliver(
      Mail<int>{{leader, std::vector<int>(P.ownColumns() > 0 ? 1 : 0, P.ownColumns())}});
  for (auto& [rank, count] : offsets) gathered += std::exchange(count[0], gathered);
  const std::vector<int> offset = comm.collect(offsets);

  std::vector<Ref> owners(P.columns());
  for (int column = 0; column < P.ownColumns(); ++column)
    owners[column] = {leader, offset[0] + column};
  P.updateGhosts(owners.data());
  ColumnTable table(comm.rank(), gathered);
  std::vector<int> moved;
  moved.reserve(owners.size());
  for (const Ref& owner : owners) moved.push_back(table.columnOf(owner));
  Csr weights = P.local();
  for (int& column : weights.column) column = moved[column];
  coarse.weights = SparseMatrix(comm, std::move(weights), gathered, table.ghosts());

  std::vector<std::array<int, 2>> nodes;
  nodes.reserve(coarse.nodes.size());
  for (int node = 0; node < coarse.nodes.size(); ++node)
    nodes.push_back(
        {coarse.nodes.start[node + 1] - coarse.nodes.start[node], coarse.nodes.region[node]});
  coarse.nodes = {};
  for (const auto& [unknowns, region] : comm.collect(Mail<std::array<int, 2>>{{leader, nodes}}))
    coarse.nodes.add(unknowns, region);
  coarse.modes.values = comm.collect(Mail<double>{{leader, coarse.modes.values}});
  equations_ = comm.collect(Mail<int>{{leader, equations_}});
}

CoarseLevel AlgebraicCoarsener::askFactory(const RegionMatrix& A, const AlgebraicSettings& settings,
                                           NearNullSpace& modes) {
  const Communicator& comm = A.comm();
  const Teuchos::RCP<const LevelMatrix> level = toTpetra(A.assembled().matrix);
  Teuchos::RCP<const LevelMatrix> made;
  std::string fault;
  try {
    made = settings.factory(level);
    if (made.is_null() || !isNumberedByRank(*made, A.localRows()))
      fault =
          "it must return a fill-complete matrix with the level's row map and a contiguous "
          "domain map that starts at zero";
  } catch (const std::exception& error) {
    fault = causeOf(error);
  }
  comm.throwIfAny(fault.empty() ? "" : text("the factory \"", settings.name, "\" failed: ", fault));

  const SparseMatrix P = fromTpetra(comm, *made);
  const long long rows = comm.count(P.ownColumns());
  if (rows == 0 || rows >= A.rows()) return {};
  UnstructuredNodes nodes;
  for (int node = 0; node < P.ownColumns(); ++node) nodes.add(1, -1);
  modes = {};
  equations_.clear();
  CoarseLevel result = algebraicLevel(A, P, nodes);
  result.method = settings.name;
  return result;
}

}  // namespace RegionMG::Details
