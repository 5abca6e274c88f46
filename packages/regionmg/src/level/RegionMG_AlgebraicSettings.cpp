#include "RegionMG_AlgebraicSettings.hpp"

#include <utility>

namespace RegionMG {

Details::Registry<AlgebraicFactory>& Details::algebraicFactories() {
  static Registry<AlgebraicFactory> registry{
      {"auto", nullptr}, {"classical", nullptr}, {"sa", nullptr}, {"unsmoothed", nullptr}};
  return registry;
}

void registerAlgebraicFactory(const std::string& name, AlgebraicFactory factory) {
  Details::algebraicFactories().add(name, std::move(factory));
}

}  // namespace RegionMG
