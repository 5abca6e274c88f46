#include "RegionMG_Survey.hpp"

#include <cmath>

#include "RegionMG_RowSample.hpp"
#include "RegionMG_Smoothness.hpp"
#include "RegionMG_SumByKey.hpp"

namespace RegionMG::Details {
namespace {

/// On a graded grid an axis can be strong on average, yet far too weak in a corner. One that is
/// below `veryWeak` in this share of the rows counts as that weak.
constexpr double veryWeak = 0.03;
constexpr double veryWeakShare = 0.05;

bool jumps(const Sides& row) {
  constexpr double jump = 4;
  return std::any_of(row.begin(), row.end(), [](const std::array<double, 2>& axis) {
    const auto [weak, strong] = std::minmax(axis[0], axis[1]);
    return weak > 0 && strong > jump * weak;
  });
}

/// The mean strength along each axis beside the strongest, leaving out `skipped`. Each row counts
/// alike, whatever the size of its coefficient.
class MeanCoupling {
 public:
  void add(std::array<double, 3> strength, bool jumping, int skipped) {
    if (skipped >= 0) strength[skipped] = 0;
    const double total = strength[0] + strength[1] + strength[2];
    for (int axis = 0; axis < 3 && total > 0; ++axis) {
      shares_[axis] += strength[axis] / total;
      if (strength[axis] > 0 && strength[axis] < veryWeak * total && !jumping)
        ++veryWeakRows_[axis];
    }
    ++rows_;
  }

  std::array<double, 3> result() const {
    const double most = *std::max_element(shares_.begin(), shares_.end());
    std::array<double, 3> coupling = {};
    for (int axis = 0; axis < 3; ++axis) {
      coupling[axis] = most > 0 ? shares_[axis] / most : 1;
      if (veryWeakRows_[axis] > veryWeakShare * rows_)
        coupling[axis] = std::min(coupling[axis], veryWeak);
    }
    return coupling;
  }

 private:
  std::array<double, 3> shares_ = {};
  Index3 veryWeakRows_ = {};
  int rows_ = 0;
};

/// An axis dominates a row if it is this many times as strong as each other.
constexpr double far = 6;

/// From this correlation on, a direction between the axes is about ten times as strong as another.
constexpr double skewed = 0.8;

std::array<double, 3> strengthOf(const Box& box, const Sides& sides) {
  std::array<double, 3> strength = {};
  for (int axis = 0; axis < 3; ++axis)
    strength[axis] =
        std::max(sides[axis][0] + sides[axis][1], 0.0) * (box.extent[axis] == 2 ? 2 : 1);
  return strength;
}

int strongestOf(const std::array<double, 3>& strength) {
  return static_cast<int>(std::max_element(strength.begin(), strength.end()) - strength.begin());
}

/// Whether weights from single rows would give a basis function more energy along the strongest
/// axis than it has across, given the next row along that axis.
bool variesAlongLine(const std::array<double, 3>& strength, const Sides& own, const Sides& next) {
  constexpr double tolerated = 0.05;
  const int along = strongestOf(strength);
  for (int axis = 0; axis < 3; ++axis) {
    const double nextSum = next[axis][0] + next[axis][1];
    if (strength[along] < far * strength[axis] || strength[axis] == 0 || nextSum <= 0) continue;
    const double change = own[axis][0] / (own[axis][0] + own[axis][1]) - next[axis][0] / nextSum;
    if (strength[along] * change * change > tolerated * strength[axis]) return true;
  }
  return false;
}

/// What a region counts, along the user's axes, with each sampled row standing for several. Each
/// count from Share on has an entry for each axis.
enum Count {
  Rows,
  Rough,
  VaryingAlongLine,  ///< Rows whose weights across a strong axis would change too fast along it.
  Skewed,            ///< Rows whose strong direction runs across the axes.
  Holes,             ///< Sides on which a row has no coupling, per side.
  Share,
  Dominated = Share + 3,   ///< Rows in which the axis is far stronger than both others.
  Spread = Dominated + 3,  ///< The logarithm of the ratio between the other two.
  Shut = Spread + 3,       ///< Rows with no coupling on either side.
  Strength = Shut + 3,
  Layers = Strength + 3,  ///< Rows of boxes with more than two.
  Cut = Layers + 3,       ///< Boxes that end in a seam.
  Counts = Cut + 3
};
using RegionCounts = std::array<double, Counts>;

void countRow(const Box& box, const Sides& sides, const std::array<double, 3>& strength,
              double weight, RegionCounts& counts) {
  const double total = strength[0] + strength[1] + strength[2];
  if (total == 0) return;
  counts[Rows] += weight;
  counts[Rough] += jumps(sides) ? weight : 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [weaker, stronger] = std::minmax(strength[(axis + 1) % 3], strength[(axis + 2) % 3]);
    counts[Strength + box.axes[axis]] += weight * strength[axis];
    if (box.extent[axis] > 2) counts[Layers + box.axes[axis]] += weight;
    counts[Share + box.axes[axis]] += weight * strength[axis] / total;
    if (strength[axis] > far * stronger) counts[Dominated + box.axes[axis]] += weight;
    if (weaker > 0) counts[Spread + box.axes[axis]] += weight * std::log(stronger / weaker);
    if (sides[axis][0] == 0 && sides[axis][1] == 0) counts[Shut + box.axes[axis]] += weight;
    if (box.extent[axis] > 2 && (sides[axis][0] == 0) != (sides[axis][1] == 0))
      counts[Holes] += weight / (box.extent[2] > 1 ? 6 : 4);
  }
}

/// The thresholds come from diffusion with layered, graded, random and masked coefficients.
BoxSurvey judgeRegion(const Box& box, RegionCounts counts, bool symmetric) {
  constexpr double someRows = 0.1;
  constexpr double fewRows = 0.03;
  constexpr double wideSpread = 1.25;
  constexpr double manyHoles = 0.215;
  const double rows = std::max(counts[Rows], 1.0);
  for (double& count : counts) count /= rows;
  const double* share = &counts[Share];
  const double* dominated = &counts[Dominated];
  const double* spread = &counts[Spread];
  const bool solid = std::min({share[0], share[1], share[2]}) > 0;

  int best = 0;
  for (int axis = 1; axis < 3; ++axis)
    if (2 * dominated[axis] + share[axis] >= 2 * dominated[best] + share[best]) best = axis;
  const double contested = dominated[(best + 1) % 3] + dominated[(best + 2) % 3];
  const bool rough = counts[Rough] > someRows;
  // In a plane, lines along one axis and coarsening along the other serve any anisotropy.
  const bool crossed = !solid && contested > (dominated[best] > 3 * someRows ? 0 : someRows / 2);
  bool lines = crossed || dominated[best] > std::max(someRows, 3 * contested);
  bool layered = false;
  for (int axis = 0; axis < 3 && solid; ++axis) {
    // As in rock: this axis is now strong and now weak, while the other two keep their ratio.
    if ((dominated[axis] < fewRows && !rough) ||
        spread[axis] + 1 > std::min(spread[(axis + 1) % 3], spread[(axis + 2) % 3]))
      continue;
    best = axis;
    lines = layered = true;
  }
  const double leastSpread =
      solid ? std::min({spread[0], spread[1], spread[2]}) : spread[0] + spread[1] + spread[2];

  // A row that lies between two holes has nothing to interpolate from, if they are the kept nodes.
  constexpr double manyShut = 0.3;
  double shut = 0;
  for (int axis = 0; axis < 3; ++axis) shut += counts[Shut + axis] < 0.5 ? counts[Shut + axis] : 0;

  BoxSurvey survey{};
  survey.strongAxis = static_cast<int>(std::find(box.axes, box.axes + 3, best) - box.axes);
  for (int axis = 0; axis < 3; ++axis) {
    survey.regionCoupling[axis] = counts[Strength + box.axes[axis]];
    survey.hasLayers[axis] = counts[Layers + box.axes[axis]] > 0;
  }
  survey.wantsIlu = counts[Skewed] > 0.25;

  survey.keepLineAxis =
      rough || crossed || counts[VaryingAlongLine] > someRows || counts[Holes] > fewRows / 3;
  // Without symmetry a seam across the lines gets Jacobi only, and coarsening their axis does
  // better.
  survey.wantsLines =
      lines && !survey.wantsIlu && (symmetric || survey.keepLineAxis || counts[Cut + best] == 0);
  survey.disordered =
      counts[Holes] > manyHoles || shut > manyShut ||
      (counts[Rough] > 0.5 && !layered && (crossed || !lines) && leastSpread > wideSpread);
  return survey;
}

}  // namespace

Survey::Survey(const RegionMatrix& A) : boxes(A.grid().boxCount()) {
  if (A.boxRows() == 0) return;
  const RowSample sample(A.stencil(), sampleSites(A.grid()));
  groups = sample.findGroups(A.comm());

  std::vector<double> sampled(boxes.size());
  std::vector<Sides> rows;
  std::vector<Site> nextSites = sample.sites();
  for (Site& site : nextSites) {
    const Box& box = A.grid().boxes()[site.box];
    const int axis =
        strongestOf(strengthOf(box, rows.emplace_back(sample.sidesAt(rows.size(), groups))));
    if (site.at[axis] + 2 < box.extent[axis]) ++site.at[axis];
    ++sampled[site.box];
  }
  const RowSample next(A.stencil(), std::move(nextSites));

  std::vector<std::array<MeanCoupling, 4>> means(boxes.size());
  std::map<int, RegionCounts> regions;
  for (std::size_t s = 0; s < sample.sites().size(); ++s) {
    const int b = sample.sites()[s].box;
    const Box& box = A.grid().boxes()[b];
    const Sides& sides = rows[s];
    const std::array<double, 3> strength = strengthOf(box, sides);
    const double weight = static_cast<double>(box.nodes()) / sampled[b];
    const bool jumping = jumps(sides);
    for (int skipped = -1; skipped < 3; ++skipped)
      means[b][skipped + 1].add(strength, jumping, skipped);
    countRow(box, sides, strength, weight, regions[box.region]);
    if (variesAlongLine(strength, sides, next.sidesAt(s, groups)))
      regions[box.region][VaryingAlongLine] += weight;
    // The rows of a box with two layers are incomplete, and look skewed.
    if (!jumping && std::count(box.extent, box.extent + 3, 2) == 0 && sample.skewAt(s) > skewed)
      regions[box.region][Skewed] += weight;
    rough += jumping ? 1 : 0;
    const int along = strongestOf(strength);
    extreme += strength[along] > 50 * std::max(strength[(along + 1) % 3], strength[(along + 2) % 3])
                   ? 1
                   : 0;
  }
  wide = (A.stencil().format().shape & ~points7) != 0;
  variesSlowly = A.comm().all(Details::variesSlowly(A.stencil()));
  const double allSampled = A.comm().sum(static_cast<double>(rows.size()));
  rough = A.comm().sum(rough) / allSampled;
  extreme = A.comm().sum(extreme) / allSampled;
  seams = A.comm().sum(A.skeleton().boxUnknowns()) / static_cast<double>(A.boxRows());

  for (const Box& box : A.grid().boxes())
    for (int face = 0; face < 6; ++face) {
      int middle[3] = {box.extent[0] / 2, box.extent[1] / 2, box.extent[2] / 2};
      middle[face / 2] = face % 2 * (box.extent[face / 2] - 1);
      if (A.skeleton().copyAt(box.position(middle)) >= 0)
        regions[box.region][Cut + box.axes[face / 2]] += 1;
    }
  sumByKey(A.comm(), regions);
  for (std::size_t b = 0; b < boxes.size(); ++b) {
    const Box& box = A.grid().boxes()[b];
    boxes[b] = judgeRegion(box, regions[box.region], A.stencil().format().symmetric);
    boxes[b].coupling = means[b][0].result();
    for (int axis = 0; axis < 3; ++axis) {
      boxes[b].besideLines[axis] = means[b][axis + 1].result();
      boxes[b].besideLines[axis][axis] = boxes[b].coupling[axis];
    }
  }
}

}  // namespace RegionMG::Details
