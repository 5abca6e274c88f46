#include "RegionMG_FactoryRegistry.hpp"

#include <utility>

#include "RegionMG_SsamgPolicy.hpp"
#include "RegionMG_StructuredPolicy.hpp"

namespace RegionMG {
namespace Details {
namespace {

BoxChoice coarsenAllAxes(const BoxInfo& box) { return {{true, true, true}, box.interpolation}; }

BoxChoice coarsenStrongAxes(const BoxInfo& box) { return chooseBoxCoarsening(box).choice; }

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
