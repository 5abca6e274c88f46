#include "RegionMG_LineSeams.hpp"

#include <numeric>

#include "RegionMG_Assembly.hpp"
#include "RegionMG_SpikeCouplings.hpp"

namespace RegionMG::Details {
namespace {

using Copy = Skeleton::Copy;

/// The row may be the one that is being built.
double diagonalOf(const Rows& rows, int row, long long id) {
  double sum = 0;
  for (std::size_t e = rows.start[row];
       e < rows.column.size() && (row == rows.size() || e < rows.start[row + 1]); ++e)
    sum += rows.column[e] == id ? rows.value[e] : 0;
  return sum;
}

/// Z^T A Z over the unknowns of this rank's box nodes, and the diagonal of A there.
Rows assembleRows(const RegionMatrix& A, const std::vector<SpikeCoupling>& couplings,
                  std::vector<double>& sizes) {
  const Skeleton& skeleton = A.skeleton();
  Mail<Triplet> mail;
  for (const SpikeCoupling& term : couplings) {
    const Ref& row = skeleton.copies()[skeleton.copyAt(term.row)].unknown;
    mail[row.rank].push_back({row.index + term.r,
                              skeleton.copies()[skeleton.copyAt(term.column)].id + term.c,
                              term.value});
  }
  const Rows spikes = gatherRows(A.comm(), skeleton.boxUnknowns(), mail);
  const Rows seams = assembleSeams(A);
  const std::vector<long long> ids = A.U() ? A.U().columnIds() : std::vector<long long>();
  Rows rows;
  rows.reserve(spikes.column.size() + seams.column.size());
  for (int row = 0; row < skeleton.boxUnknowns(); ++row) {
    rows.addRowOf(seams, row);

    if (A.U())
      A.U().forEachEntry(row, [&](int column, double value) { rows.add(ids[column], value); });
    sizes.push_back(diagonalOf(rows, row, skeleton.unknowns().first + row));
    rows.addRowOf(spikes, row);
    endSortedRow(rows);
  }
  return rows;
}

/// The places of the skeleton's copies and their neighbours.
std::vector<int> placesAround(const RegionMatrix& A) {
  std::vector<bool> seen(A.grid().positions());
  std::vector<int> places;
  const SlotList slots(A.stencil().format().shape);
  for (const Copy& copy : A.skeleton().copies()) {
    const Box& box = A.grid().boxes()[copy.site.box];
    const Shape inside = box.inside(copy.site.at);
    for (const int slot : slots) {
      const int position = copy.position + box.shift(slot);
      if (!has(inside, slot) || seen[position]) continue;
      seen[position] = true;
      for (int c = 0; c < A.equations(); ++c) places.push_back(c * A.grid().positions() + position);
    }
  }
  return places;
}

/// A line that ends at a coupled seam continues along its strongest entry in U, if that is strong.
void linkThroughU(const RegionMatrix& A, const Rows& rows, const std::vector<double>& lineEnds,
                  std::vector<ReducedSystems::Link>& links) {
  const Skeleton& skeleton = A.skeleton();
  const std::vector<long long> ids = A.U().columnIds();
  const std::vector<Ref> owners = A.U().columnValues([&](int unknown) {
    return Ref{A.comm().rank(), unknown};
  });
  const int n = A.equations();
  // Of the diagonal. The couplings along a line of an isotropic 7-point stencil have a sixth.
  constexpr double strongShare = 0.2;
  std::vector<char> isEnd(skeleton.unknowns().count);
  for (std::size_t copy = 0; copy < lineEnds.size(); ++copy)
    if (skeleton.copies()[copy].primary && lineEnds[copy] > 0)
      isEnd[skeleton.copies()[copy].unknown.index] = 1;
  const std::vector<char> columnIsEnd =
      A.U().columnValues([&](int unknown) { return isEnd[unknown]; });
  for (int row = 0; row < skeleton.boxUnknowns(); row += n) {
    int best = -1;
    const double diagonal = diagonalOf(rows, row, skeleton.unknowns().first + row);
    double most = strongShare * std::abs(diagonal);
    if (isEnd[row] == 0) continue;
    A.U().forEachEntry(row, [&](int column, double value) {
      if (columnIsEnd[column] == 0 || value * diagonal >= 0 || std::abs(value) <= most) return;
      best = column;
      most = std::abs(value);
    });
    if (best >= 0) links.push_back({row, owners[best], ids[best]});
  }
}

/// Skeleton nodes that are neighbours along a line, or the two ends of one.
std::vector<ReducedSystems::Link> findLinks(const RegionMatrix& A, const Rows& rows,
                                            const LineFactors& factors,
                                            const std::vector<SpikeCoupling>& couplings) {
  const Skeleton& skeleton = A.skeleton();
  Mail<ReducedSystems::Link> mail;
  const auto link = [&](const Copy& copy, int position) {
    const int other = skeleton.copyAt(position);
    if (other < 0) return;
    mail[copy.unknown.rank].push_back(
        {copy.unknown.index, skeleton.copies()[other].unknown, skeleton.copies()[other].id});
  };
  const std::vector<int> axes = factors.axes(A.grid());
  std::vector<double> lineEnds;
  for (const Copy& copy : skeleton.copies()) {
    lineEnds.push_back(0);
    const int axis = axes[copy.site.box];
    if (axis == noAxis) continue;
    const Box& box = A.grid().boxes()[copy.site.box];
    if (copy.site.at[axis] == 0 || copy.site.at[axis] + 1 == box.extent[axis]) lineEnds.back() = 1;
    if (copy.site.at[axis] > 0) link(copy, copy.position - box.stride[axis]);
    if (copy.site.at[axis] + 1 < box.extent[axis]) link(copy, copy.position + box.stride[axis]);
  }
  for (const SpikeCoupling& term : couplings)
    if (term.sameLine && term.row != term.column)
      link(skeleton.copies()[skeleton.copyAt(term.row)], term.column);
  std::vector<ReducedSystems::Link> links = A.comm().collect(mail);
  if (A.U()) {
    skeleton.sumOverCopies(lineEnds, 1);
    linkThroughU(A, rows, lineEnds, links);
  }
  return links;
}

}  // namespace

std::unique_ptr<LineSeams> LineSeams::make(const RegionMatrix& A, const LineFactors& factors,
                                           bool jacobi) {
  const std::vector<int> axes = factors.axes(A.grid());
  std::vector<double> members;
  for (const Copy& copy : A.skeleton().copies())
    members.push_back(axes[copy.site.box] == noAxis ? 0 : 1);
  if (!A.comm().any(std::count(members.begin(), members.end(), 1.0) > 0)) return nullptr;
  A.skeleton().sumOverCopies(members, 1);
  return std::make_unique<LineSeams>(A, factors, members, jacobi);
}

LineSeams::LineSeams(const RegionMatrix& A, const LineFactors& factors,
                     const std::vector<double>& members, bool jacobi)
    : A_(A),
      spikes_(A.stencil(), factors, A.skeleton().sites()),
      anySpikes_(A.comm().any(!spikes_.empty())),

      covers_(A.boxRows() == A.rows() &&
              A.comm().all(std::count(members.begin(), members.end(), 0.0) == 0)) {
  const Skeleton& skeleton = A.skeleton();
  const std::vector<Copy>& copies = skeleton.copies();
  const int n = A.equations();
  std::vector<char> ownMembers;
  for (std::size_t copy = 0; copy < copies.size(); ++copy)
    if (copies[copy].primary) ownMembers.push_back(members[copy] > 0 ? 1 : 0);

  const std::vector<SpikeCoupling> couplings =
      spikeCouplings(A.stencil(), spikes_, skeleton.sites());
  std::vector<double> sizes;
  const Rows rows = assembleRows(A, couplings, sizes);
  const ReducedSystems systems(A.comm(), skeleton, n, rows, sizes, ownMembers,
                               findLinks(A, rows, factors, couplings));
  systems_.emplace(systems, n, A.precision(),
                   ReducedSweep::Options{jacobi, anySpikes_ && !A.stencil().format().symmetric});

  // The shortcut's error is that of rounding in the line solves, divided by the reduced systems'
  // pivots.
  constexpr double leastSafePivot = 1e-4;
  shortcut_ = !anySpikes_ || !A.stencil().format().symmetric ||
              A.comm().all(spikes_.areAlike() && systems_->leastPivot() > leastSafePivot);

  std::vector<Ref> holders(copies.size());
  for (std::size_t copy = 0; copy < copies.size(); ++copy)
    if (copies[copy].primary) holders[copy] = systems.places[copies[copy].unknown.index / n];
  skeleton.spread(holders);
  std::vector<Ref> wanted;
  std::vector<int> places;
  for (std::size_t copy = 0; copy < copies.size(); ++copy) {
    if (members[copy] == 0) continue;
    wanted.push_back(holders[copy]);
    for (int c = 0; c < n; ++c) places.push_back(c * A.grid().positions() + copies[copy].position);
  }
  const Plan plan(A.comm(), wanted);
  std::vector<int> originals;
  for (const Ref& item : plan.served())
    for (int c = 0; c < n; ++c) originals.push_back(item.index * n + c);
  std::vector<int> own(places.size());
  std::iota(own.begin(), own.end(), 0);
  exchange_.emplace(plan, originals, own, n, realBytes(A.precision()));
  places_ = upload(places);
  const std::vector<int> axes = factors.axes(A.grid());
  std::vector<LineSite> sites;
  for (const Copy& copy : copies)
    if (jacobi && !A.stencil().format().symmetric && axes[copy.site.box] != noAxis)
      sites.push_back({copy.site, axes[copy.site.box]});
  sites_ = upload(sites);
  if (covers_ && !jacobi && startsFromZero()) reached_ = upload(placesAround(A));
  saved_ = Values(reached_.size(), realBytes(A.precision()));
  values_ = Values(places.size(), realBytes(A.precision()));
}

void LineSeams::residualAtSkeleton(const ConstValues& b, const ConstValues& x,
                                   const Values& r) const {
  A_.skeletonSites().residual(A_.stencil(), b, x, r);
  if (A_.sparse() != nullptr) A_.sparse()->addProduct(-1, x, r);
}

void LineSeams::solveReduced(const ConstValues& r) const {
  gather(values_, r, places_);
  systems_->residual().setZero();
  exchange_->addBack(values_, systems_->residual());
  systems_->run();
  exchange_->spread(systems_->change(), values_);
}

void LineSeams::addChange(const Values& x) const { scatter(x, places_, values_, true); }

void LineSeams::extendChange(const Values& r, const Values& x) const {
  scatter(r, places_, values_, false);
  spikes_.extend(A_.stencil(), r, x);
  addChange(x);
}

void LineSeams::relaxLast(const ConstValues& b, const Values& x, const Values& r) const {
  if (!shortcut_) return relaxFirst(b, x, r, false);
  residualAtSkeleton(b, x, r);
  solveReduced(r);
  extendChange(r, x);
}

void LineSeams::relaxFirst(const ConstValues& b, const Values& x, const Values& r,
                           bool fromZero) const {
  if (fromZero) {
    r.assign(b);
  } else {
    anySpikes_ ? A_.residual(b, x, r) : residualAtSkeleton(b, x, r);
  }
  spikes_.gather(A_.stencil(), r, r);
  solveReduced(r);
  shortcut_ ? addChange(x) : extendChange(r, x);
}

const Values& LineSeams::relaxFromZero(const Values& b, const Values& x, const Values& r) const {
  if (!covers_) x.setZero();
  gather(values_, b, places_);
  scatter(x, places_, values_, false);
  spikes_.gather(A_.stencil(), b, x);
  solveReduced(x);
  scatter(x, places_, values_, false);
  const Values& rest = covers_ ? b : r;
  covers_ ? gather(saved_, b, reached_) : r.assign(b);
  A_.skeletonSites().subtractColumns(A_.stencil(), x, rest);
  if (A_.sparse() != nullptr) A_.sparse()->addProduct(-1, x, rest);
  return rest;
}

void LineSeams::finishFromZero(const Values& b, const Values& x) const {
  addChange(x);
  scatter(b, reached_, saved_, false);
}

void LineSeams::completeLines(const Values& r, const Values& x) const {
  // Both give the same, but only the first is symmetric where a line meets a node without a spike.
  A_.stencil().format().symmetric ? spikes_.gather(A_.stencil(), r, r)
                                  : subtractAlongLines(A_.stencil(), sites_, x, r);
  solveReduced(r);
  extendChange(r, x);
}

std::size_t LineSeams::bytes() const {
  return spikes_.bytes() + bytesOf(places_) + bytesOf(sites_) + bytesOf(reached_) + saved_.bytes() +
         values_.bytes() + systems_->bytes() + exchange_->bytes();
}

}  // namespace RegionMG::Details
