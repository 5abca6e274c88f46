#include "RegionMG_FactoryRegistry.hpp"

#include <utility>

#include "RegionMG_Ssamg.hpp"

namespace RegionMG {
namespace Details {
namespace {

/// A point smoother leaves error rough along an axis that is much weaker than the strongest, and
/// coarsening the strong axes alone makes the others four times as strong. That level costs more,
/// so mild stretching is put up with on the finest one, and wherever boxes cannot agree.
constexpr double weak = 0.35;
constexpr double veryWeak = 0.08;

BoxChoice coarsenAllAxes(const BoxInfo& box) { return {{true, true, true}, box.interpolation}; }

BoxChoice coarsenStrongAxes(const BoxInfo& box) {
  const bool linear = box.variesSlowly && box.interpolationIsAuto;
  BoxChoice choice{{}, linear ? Interpolation::Linear : box.interpolation};
  const double least = box.level == 0 || box.askedAgain ? veryWeak : weak;
  for (int axis = 0; axis < 3; ++axis) choice.coarsen[axis] = box.coupling[axis] >= least;
  if (box.lineAxis < 0) return choice;

  // Lines smooth their own axis whatever its strength. Rough coefficients need it kept, and weights
  // that are smooth along it.
  choice.coarsen[box.lineAxis] = box.coupling[box.lineAxis] >= veryWeak;
  if (box.keepLineAxis && box.interpolationIsAuto) choice.interpolation = Interpolation::Line;
  return choice;
}

}  // namespace

Registry<StructuredFactory>& structuredFactories() {
  static Registry<StructuredFactory> registry{
      {"auto", coarsenStrongAxes}, {"StructMG", coarsenAllAxes}, {"SSAMG", coarsenFinestAxis}};
  return registry;
}

}  // namespace Details

void registerStructuredFactory(const std::string& name, StructuredFactory factory) {
  Details::structuredFactories().add(name, std::move(factory));
}

}  // namespace RegionMG
