#include "RegionMG_Conversion.hpp"

#include <cmath>
#include <utility>

#include "RegionMG_DirichletRows.hpp"
#include "RegionMG_RowRouter.hpp"
#include "RegionMG_RowScan.hpp"
#include "RegionMG_StencilFill.hpp"

namespace RegionMG::Details {
namespace {

/// The largest entry becomes about 2^20, which leaves a float room for the growth on coarse levels
/// and for rows that are far smaller.
constexpr int largestExponent = 20;

double scaleFor(double largest) {
  constexpr int widest = 1000;
  return std::ldexp(1.0, std::clamp(largestExponent - std::ilogb(largest), -widest, widest));
}

/// Builds the skeleton and U from the leftovers and the unstructured rows.
class SparsePart {
 public:
  SparsePart(const Communicator& comm, const FillSource& source, const RowRouter& router,
             const std::vector<Leftover>& leftovers)
      : comm_(comm),
        source_(source),
        leftovers_(leftovers),
        equations_(source.placement.equations),
        unknownOf_(source.index.size()) {
    findTouched(router);
  }

  std::pair<Skeleton, SparseMatrix> build() {
    const Placement& placement = source_.placement;
    UnstructuredNodes unstructured;
    for (const int region : placement.unstructuredRegion) unstructured.add(equations_, region);
    const Plan toPrimaries(comm_, touchedPrimaries_);
    std::vector<int> positions;
    for (const Ref& item : toPrimaries.served()) positions.push_back(item.index);
    Skeleton skeleton(comm_, placement.grid, equations_, placement.secondaries, positions,
                      unstructured);

    const std::vector<Unknown> inBoxes = toPrimaries.fetch([&](int position) {
      const Skeleton::Copy& copy = skeleton.copies()[skeleton.copyAt(position)];
      return Unknown{copy.unknown, copy.id};
    });
    for (std::size_t t = 0; t < touchedOwn_.size(); ++t) unknownOf_[touchedOwn_[t]] = inBoxes[t];
    int next = skeleton.boxUnknowns();
    for (const int node : placement.unstructured) {
      unknownOf_[node] = {{comm_.rank(), next}, skeleton.unknowns().first + next};
      next += equations_;
    }
    const std::vector<Unknown> ghosts =
        toOwners_->fetch([&](int node) { return unknownOf_[node]; });
    for (std::size_t g = 0; g < ghosts.size(); ++g) unknownOf_[touchedGhosts_[g]] = ghosts[g];

    SparseMatrix U(comm_, rowsOfU(skeleton), skeleton.unknowns());
    return {std::move(skeleton), std::move(U)};
  }

 private:
  struct Unknown {
    Ref owner;
    long long id;
  };

  /// Finds the box nodes in U's rows and columns, on the ranks that own their rows.
  void findTouched(const RowRouter& router) {
    const NodeIndex& index = source_.index;
    const CompositeRows& rows = source_.rows;
    std::vector<char> touched(index.size());
    for (const Leftover& entry : leftovers_)
      touched[index.nodeOf(entry.row)] = touched[index.nodeOf(entry.column)] = 1;
    for (const std::size_t node : source_.placement.unstructured)
      for (std::size_t e = rows.start[node * equations_]; e < rows.start[(node + 1) * equations_];
           ++e)
        if (rows.value[e] != 0) touched[index.nodeOf(rows.column[e])] = 1;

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

  long long idOf(int column) const {
    return unknownOf_[source_.index.nodeOf(column)].id + source_.index.equationOf(column);
  }

  Rows rowsOfU(const Skeleton& skeleton) const {
    const NodeIndex& index = source_.index;
    const CompositeRows& rows = source_.rows;
    Mail<Triplet> mail;
    for (const Leftover& entry : leftovers_) {
      const Ref owner = unknownOf_[index.nodeOf(entry.row)].owner;
      const int r = index.equationOf(entry.row);
      const double value = source_.scale * entry.value;
      std::vector<Triplet>& out = mail[owner.rank];
      out.push_back({owner.index + r, idOf(entry.column), value});
      if (r == index.equationOf(entry.column))
        out.push_back({owner.index + r, idOf(entry.row), -value});
    }
    Rows U = gatherRows(comm_, skeleton.boxUnknowns(), mail);

    std::size_t entries = U.column.size();
    for (const std::size_t node : source_.placement.unstructured)
      entries += rows.start[(node + 1) * equations_] - rows.start[node * equations_];
    U.reserve(entries);
    for (const int node : source_.placement.unstructured)
      for (int row = node * equations_; row < (node + 1) * equations_; ++row) {
        for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e)
          if (rows.value[e] != 0) U.add(idOf(rows.column[e]), source_.scale * rows.value[e]);
        U.endRow();
      }
    return U;
  }

  const Communicator& comm_;
  const FillSource& source_;
  const std::vector<Leftover>& leftovers_;
  int equations_;
  std::vector<Unknown> unknownOf_;  ///< The first unknown of each node that U touches.
  std::vector<int> touchedOwn_;
  std::vector<Ref> touchedPrimaries_;
  std::vector<int> touchedGhosts_;
  std::optional<Plan> toOwners_;
};

struct Filled {
  StencilMatrix stencil;
  std::vector<Leftover> leftovers;
  bool rounded = false;
};

/// Widens the format until it holds the matrix.
Filled fill(const Communicator& comm, const FillSource& source, const std::vector<double>& shares,
            const std::vector<Leftover>& routedLeftovers, StencilMatrix::Format format) {
  for (;;) {
    Filled result{StencilMatrix(source.placement.grid, format), routedLeftovers};
    const unsigned found =
        comm.unite(fillStencils(source, shares, result.stencil, result.leftovers));
    result.rounded = (found & entriesRounded) != 0;
    if ((found & (notSymmetric | outOfFloatRange)) == 0) return result;
    if ((found & notSymmetric) != 0) format.symmetric = false;
    if ((found & outOfFloatRange) != 0) format.precision = Precision::Full;
  }
}

Conversion split(const Communicator& comm, const CompositeRows& rows, double scale,
                 const Placement& placement, Precision precision, bool allowHalfStorage) {
  const NodeIndex index(comm.rank(), rows, placement);
  const FillSource source{rows, placement, index, scale};
  const Shape shape = enclosingShape(comm.unite(sampleSlots(source)));
  const RowRouter router(comm, rows, placement, index, shape);
  std::vector<double> shares = router.deliver();
  auto [stencil, leftovers, rounded] =
      fill(comm, source, shares, router.leftovers(),
           {shape, placement.equations, allowHalfStorage, precision});
  // Stencils that may stand for the user's matrix itself keep even its noise.
  const bool exact = !rounded || stencil.format().precision == Precision::Full;
  stencil.findRepeats(exact ? 0 : assemblyNoise);
  const bool keep = comm.all(!exact && 8 * bytesOf(shares) <= stencil.couplings().bytes());

  auto [skeleton, U] = comm.any(!leftovers.empty() || !placement.unstructured.empty())
                           ? SparsePart(comm, source, router, leftovers).build()
                           : std::pair(Skeleton(comm, placement.grid, placement.equations,
                                                placement.secondaries, {}, {}),
                                       SparseMatrix());
  return {
      std::make_unique<RegionMatrix>(comm, std::move(stencil), std::move(skeleton), std::move(U)),
      scale,
      {},
      rounded,
      keep ? Shares(std::move(shares)) : std::nullopt};
}

}  // namespace

Conversion convert(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                   const Placement& placement, Precision precision, bool allowHalfStorage) {
  const double scale = scaleFor(scanRows(comm, nodes, rows).largest);
  return split(comm, rows, scale, placement, precision, allowHalfStorage);
}

StencilMatrix exactStencils(const CompositeRows& rows, const Placement& placement,
                            const Shares& shares, const RegionMatrix& rounded, double scale) {
  const Communicator& comm = rounded.comm();
  StencilMatrix::Format format = rounded.stencil().format();
  format.precision = Precision::Full;
  const NodeIndex index(comm.rank(), rows, placement);
  return fill(comm, {rows, placement, index, scale},
              shares ? *shares : RowRouter(comm, rows, placement, index, format.shape).deliver(),
              {}, format)
      .stencil;
}

Conversion convertForCycle(const Communicator& comm, const NodeMap& nodes,
                           const CompositeRows& rows, const Placement& placement,
                           Precision precision, bool allowHalfStorage) {
  const RowScan scan = scanRows(comm, nodes, rows);
  const double scale = scaleFor(scan.largest);
  StiffenedRows stiffened = stiffenDirichletRows(comm, rows, scan.lone, scan.largest);
  if (stiffened.largestFactor == 0)
    return split(comm, rows, scale, placement, precision, allowHalfStorage);

  constexpr double mostForFloatVectors = 1e24;
  if (precision == Precision::Single && stiffened.largestFactor > mostForFloatVectors)
    precision = Precision::Full;
  CompositeRows changed = rows;
  changed.value = stiffened.values.data();
  Conversion result = split(comm, changed, scale, placement, precision, false);
  result.rowFactors = std::move(stiffened.factors);
  return result;
}

}  // namespace RegionMG::Details
