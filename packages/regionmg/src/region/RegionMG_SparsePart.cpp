#include "RegionMG_SparsePart.hpp"

#include <optional>

namespace RegionMG::Details {

namespace {

class SparsePart {
 public:
  SparsePart(const Communicator& comm, const FillSource& source, const RowRouter& router,
             const std::vector<Leftover>& leftovers)
      : comm_(comm),
        source_(source),
        leftovers_(leftovers),
        equations_(source.placement.equations),
        unknownOf_(source.index.size(), {comm.rank(), 0}) {
    findTouched(router);
  }

  std::pair<Skeleton, SparseMatrix> build() {
    const Placement& placement = source_.placement;
    UnstructuredNodes unstructured;
    unstructured.region = placement.unstructuredRegion;
    unstructured.start.resize(unstructured.size() + 1);
    for (int node = 0; node <= unstructured.size(); ++node)
      unstructured.start[node] = node * equations_;

    const Plan toPrimaries(comm_, touchedPrimaries_);
    std::vector<int> positions;
    for (const Ref& item : toPrimaries.served()) positions.push_back(item.index);
    Skeleton skeleton(comm_, placement.grid, equations_, placement.secondaries, positions,
                      unstructured);

    const std::vector<Ref> inBoxes = toPrimaries.fetch(
        [&](int position) { return skeleton.copies()[skeleton.copyAt(position)].unknown; });
    for (std::size_t t = 0; t < touchedOwn_.size(); ++t) unknownOf_[touchedOwn_[t]] = inBoxes[t];
    int next = skeleton.boxUnknowns();
    for (const int node : placement.unstructured) {
      unknownOf_[node] = {comm_.rank(), next};
      next += equations_;
    }
    const std::vector<Ref> ghosts = toOwners_->fetch([&](int node) { return unknownOf_[node]; });
    for (std::size_t g = 0; g < ghosts.size(); ++g) unknownOf_[touchedGhosts_[g]] = ghosts[g];

    SparseMatrix U = matrixOver(skeleton);
    return {std::move(skeleton), std::move(U)};
  }

 private:
  /// An entry for a row in a box, on its way to the rank of the row's primary copy.
  struct Entry {
    int row;
    Ref column;
    double value;
  };

  /// Finds the box nodes in U's rows and columns, on the ranks that own their rows.
  void findTouched(const RowRouter& router) {
    const NodeIndex& index = source_.index;
    const CompositeRows& rows = source_.rows;
    const bool hasBoxes = comm_.any(source_.placement.grid.boxCount() > 0);
    std::vector<char> touched(index.size(), hasBoxes ? 0 : 1);
    for (const Leftover& entry : leftovers_)
      touched[index.nodeOf(entry.row)] = touched[index.nodeOf(entry.column)] = 1;
    for (std::size_t u = 0; hasBoxes && u < source_.placement.unstructured.size(); ++u) {
      const std::size_t node = source_.placement.unstructured[u];
      for (std::size_t e = rows.start[node * equations_]; e < rows.start[(node + 1) * equations_];
           ++e)
        if (rows.value[e] != 0) touched[index.nodeOf(rows.column[e])] = 1;
    }

    std::vector<Ref> wanted;
    for (int node = index.ownNodes(); node < index.size(); ++node) {
      if (touched[node] == 0) continue;
      touchedGhosts_.push_back(node);
      wanted.push_back(index.refOf(node));
    }
    toOwners_.emplace(comm_, wanted);
    for (const Ref& item : toOwners_->served()) touched[item.index] = 1;

    const auto visit = [&](int node, const Ref& primary) {
      if (std::exchange(touched[node], 0) == 0) return;
      touchedOwn_.push_back(node);
      touchedPrimaries_.push_back(primary);
    };
    router.forEachPrimary(visit);
    for (const Run& run : source_.placement.runs)
      for (int i = 0; i < run.count; ++i)
        visit(run.index + i * run.stride, {comm_.rank(), run.position + i});
  }

  Ref ownerOf(int column) const {
    const Ref& node = unknownOf_[source_.index.nodeOf(column)];
    return {node.rank, node.index + source_.index.equationOf(column)};
  }

  /// The rows of the box nodes. An entry within one equation has its negative on the diagonal.
  template <class ColumnOf>
  Rows boxRows(int count, const ColumnOf& columnOf) const {
    Mail<Entry> mail;
    for (const Leftover& entry : leftovers_) {
      const Ref row = ownerOf(entry.row);
      const double value = source_.scale * entry.value;
      std::vector<Entry>& out = mail[row.rank];
      out.push_back({row.index, ownerOf(entry.column), value});
      if (source_.index.equationOf(entry.row) == source_.index.equationOf(entry.column))
        out.push_back({row.index, row, -value});
    }
    std::vector<Triplet> entries;
    for (const Entry& entry : comm_.collect(mail))
      entries.push_back({entry.row, columnOf(entry.column), entry.value});
    return rowsOf(count, entries);
  }

  SparseMatrix matrixOver(const Skeleton& skeleton) const {
    const CompositeRows& rows = source_.rows;
    const std::vector<int>& nodes = source_.placement.unstructured;
    const int side = blockSideOf(comm_, skeleton.nodes(), skeleton.boxNodes());
    ColumnTable table(comm_.rank(), skeleton.unknowns().count / side);
    const auto columnOf = [&](const Ref& owner) {
      if (owner.rank == comm_.rank()) return owner.index;
      return table.columnOf({owner.rank, owner.index / side}) * side + owner.index % side;
    };
    const Rows inBoxes = boxRows(skeleton.boxUnknowns(), columnOf);

    // From the user's columns to U's. Those of nodes that U does not touch hold only zeros.
    Buffer<int> columns(nodes.empty() ? 0 : rows.rows + rows.ghosts.size());
    for (int column = 0; column < static_cast<int>(columns.size()); ++column)
      columns[column] = columnOf(ownerOf(column));

    const int first = inBoxes.size();
    const double scale = source_.scale;
    const auto userRowOf = [&](int row) {
      return equations_ == 1
                 ? nodes[row - first]
                 : nodes[(row - first) / equations_] * equations_ + (row - first) % equations_;
    };
    const auto entriesOf = [&](int row, const auto& add) {
      if (row < first) {
        for (std::size_t e = inBoxes.start[row]; e < inBoxes.start[row + 1]; ++e)
          add(static_cast<int>(inBoxes.column[e]), inBoxes.value[e]);
        return;
      }
      const int own = userRowOf(row);
      for (std::size_t e = rows.start[own], end = rows.start[own + 1]; e < end; ++e)
        if (rows.value[e] != 0) add(columns[rows.column[e]], scale * rows.value[e]);
    };

    const int count = skeleton.unknowns().count;
    std::size_t numbers = inBoxes.entries();
    for (const std::size_t node : nodes)
      numbers += rows.start[(node + 1) * equations_] - rows.start[node * equations_];
    Csr local = side > 1 ? gatherBlocks(count, table.size(), side, side, numbers, entriesOf)
                         : RowRanges(0, count, numbers)
                               .build("RMG::copyRows", 1, 1, [&](int from, int to, Csr& out) {
                                 out.reserve(numbers / (count + 1.0) * (to - from + 1));
                                 for (int row = from; row < to; ++row, out.endRow()) {
                                   const std::size_t length = row < first
                                                                  ? inBoxes.length(row)
                                                                  : rows.start[userRowOf(row) + 1] -
                                                                        rows.start[userRowOf(row)];
                                   int* at = out.column.room(length);
                                   double* values = out.value.room(length);
                                   std::size_t added = 0;
                                   entriesOf(row, [&](int column, double value) {
                                     at[added] = column;
                                     values[added++] = value;
                                   });
                                   out.column.advance(added);
                                   out.value.advance(added);
                                 }
                               });
    return {comm_, std::move(local), table.own(), table.ghosts()};
  }

  const Communicator& comm_;
  const FillSource& source_;
  const std::vector<Leftover>& leftovers_;
  int equations_;
  Buffer<Ref> unknownOf_;  ///< The first unknown of each node that U touches.
  std::vector<int> touchedOwn_;
  std::vector<Ref> touchedPrimaries_;
  std::vector<int> touchedGhosts_;
  std::optional<Plan> toOwners_;
};

}  // namespace

std::pair<Skeleton, SparseMatrix> convertSparsePart(const Communicator& comm,
                                                    const FillSource& source,
                                                    const RowRouter& router,
                                                    const std::vector<Leftover>& leftovers) {
  const Placement& placement = source.placement;
  if (comm.any(!leftovers.empty() || !placement.unstructured.empty()))
    return SparsePart(comm, source, router, leftovers).build();
  return {Skeleton(comm, placement.grid, placement.equations, placement.secondaries, {}, {}), {}};
}

}  // namespace RegionMG::Details
