#include "RegionMG_Survey.hpp"

#include <cmath>

#include "RegionMG_RowSample.hpp"
#include "RegionMG_Smoothness.hpp"
#include "RegionMG_SumByKey.hpp"

namespace RegionMG::Details {
namespace {

/// A row in a box of two layers has only one of its two couplings along that axis.
Strengths strengthOf(const Box& box, const Sides& sides) {
  Strengths strength = {};
  for (int axis = 0; axis < 3; ++axis)
    strength[axis] =
        std::max(sides[axis][0] + sides[axis][1], 0.0) * (box.extent[axis] == 2 ? 2 : 1);
  return strength;
}

/// The sums behind a region's RegionMeasures, in one array for one message. Each sampled row stands
/// for several, and each sum from Share on has an entry for each of the user's axes.
enum Count {
  Rows,
  Jumping,
  VaryingAlongLine,
  Oblique,
  MaskedSides,
  CutShort,
  Share,
  Dominant = Share + 3,
  Spread = Dominant + 3,
  Uncoupled = Spread + 3,
  Strength = Uncoupled + 3,
  Layers = Strength + 3,  ///< Rows of boxes with more than two layers.
  Cut = Layers + 3,       ///< Boxes that end in a seam.
  Counts = Cut + 3
};
using RegionCounts = std::array<double, Counts>;

void countRow(const Box& box, const Sides& sides, const Strengths& strength, double weight,
              RegionCounts& counts) {
  const double total = strength[0] + strength[1] + strength[2];
  if (total == 0) return;
  counts[Rows] += weight;
  counts[Jumping] += hasJump(sides) ? weight : 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [weaker, stronger] = std::minmax(strength[(axis + 1) % 3], strength[(axis + 2) % 3]);
    counts[Strength + box.axes[axis]] += weight * strength[axis];
    if (box.extent[axis] > 2) counts[Layers + box.axes[axis]] += weight;
    counts[Share + box.axes[axis]] += weight * strength[axis] / total;
    if (dominates(strength, axis)) counts[Dominant + box.axes[axis]] += weight;
    if (weaker > 0) counts[Spread + box.axes[axis]] += weight * std::log(stronger / weaker);
    if (sides[axis][0] == 0 && sides[axis][1] == 0) counts[Uncoupled + box.axes[axis]] += weight;
    if (box.extent[axis] > 2 && (sides[axis][0] == 0) != (sides[axis][1] == 0))
      counts[MaskedSides] += weight / (box.extent[2] > 1 ? 6 : 4);
  }
}

bool endsAtHole(const Grid& grid, const Site& site, int axis) {
  const Box& box = grid.boxes()[site.box];
  const int position = grid.positionOf(site);
  return !grid.isDead(position) &&
         ((site.at[axis] > 0 && grid.isDead(position - box.stride[axis])) ||
          (site.at[axis] + 1 < box.extent[axis] && grid.isDead(position + box.stride[axis])));
}

void countCuts(const Skeleton& skeleton, const Box& box, RegionCounts& counts) {
  for (int face = 0; face < 6; ++face) {
    int middle[3] = {box.extent[0] / 2, box.extent[1] / 2, box.extent[2] / 2};
    middle[face / 2] = face % 2 * (box.extent[face / 2] - 1);
    if (skeleton.copyAt(box.position(middle)) >= 0) counts[Cut + box.axes[face / 2]] += 1;
  }
}

/// Entry 0 of `means` has all axes, and entry a + 1 leaves out axis a.
BoxSurvey surveyOf(const Box& box, const std::array<MeanCoupling, 4>& means, RegionCounts counts,
                   bool symmetric) {
  const double rows = std::max(counts[Rows], 1.0);
  for (double& count : counts) count /= rows;
  RegionMeasures region;
  region.jumping = counts[Jumping];
  region.varyingAlongLine = counts[VaryingAlongLine];
  region.oblique = counts[Oblique];
  region.maskedSides = counts[MaskedSides];
  region.cutShort = counts[CutShort];
  region.symmetric = symmetric;
  for (int axis = 0; axis < 3; ++axis)
    region.axes[axis] = {counts[Share + axis], counts[Dominant + axis], counts[Spread + axis],
                         counts[Uncoupled + axis], counts[Cut + axis] > 0};

  BoxSurvey survey{};
  survey.choice = judgeRegion(region);
  survey.choice.lineAxis =
      static_cast<int>(std::find(box.axes, box.axes + 3, survey.choice.lineAxis) - box.axes);
  survey.coupling = means[0].result();
  for (int axis = 0; axis < 3; ++axis) {
    survey.couplingAcrossLines[axis] = means[axis + 1].result();
    survey.couplingAcrossLines[axis][axis] = survey.coupling[axis];
    survey.regionCoupling[axis] = counts[Strength + box.axes[axis]];
    survey.hasLayers[axis] = counts[Layers + box.axes[axis]] > 0;
  }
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
        strongestAxis(strengthOf(box, rows.emplace_back(sample.sidesAt(rows.size(), groups))));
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
    const Strengths strength = strengthOf(box, sides);
    const double weight = static_cast<double>(box.nodes()) / sampled[b];
    const bool jumping = hasJump(sides);
    for (int skipped = -1; skipped < 3; ++skipped)
      means[b][skipped + 1].add(strength, jumping, skipped);
    countRow(box, sides, strength, weight, regions[box.region]);
    if (variesAlongLine(strength, sides, next.sidesAt(s, groups)))
      regions[box.region][VaryingAlongLine] += weight;
    if (endsAtHole(A.grid(), sample.sites()[s], strongestAxis(strength)))
      regions[box.region][CutShort] += weight;
    // The rows of a box with two layers are incomplete, and look oblique.
    if (!jumping && std::count(box.extent, box.extent + 3, 2) == 0 &&
        isOblique(sample.correlationAt(s)))
      regions[box.region][Oblique] += weight;
    level.jumping += jumping ? 1 : 0;
    level.extreme += isExtremelyAnisotropic(strength) ? 1 : 0;
  }
  variesSlowly = A.comm().all(Details::variesSlowly(A.stencil()));
  const double allSampled = A.comm().sum(static_cast<double>(rows.size()));
  level.jumping = A.comm().sum(level.jumping) / allSampled;
  level.extreme = A.comm().sum(level.extreme) / allSampled;
  level.onSeams = A.comm().sum(A.skeleton().boxUnknowns()) / static_cast<double>(A.boxRows());
  level.wideStencil = (A.stencil().format().shape & ~points7) != 0;

  for (const Box& box : A.grid().boxes()) countCuts(A.skeleton(), box, regions[box.region]);
  sumByKey(A.comm(), regions);
  for (std::size_t b = 0; b < boxes.size(); ++b) {
    const Box& box = A.grid().boxes()[b];
    boxes[b] = surveyOf(box, means[b], regions[box.region], A.stencil().format().symmetric);
  }
}

}  // namespace RegionMG::Details
