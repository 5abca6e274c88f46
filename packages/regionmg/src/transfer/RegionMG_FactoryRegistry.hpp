#ifndef REGIONMG_FACTORYREGISTRY_HPP
#define REGIONMG_FACTORYREGISTRY_HPP

#include "RegionMG_Factories.hpp"
#include "RegionMG_Registry.hpp"

namespace RegionMG::Details {

/// "StructMG" coarsens all axes at once; "auto" only those that are strongly coupled.
Registry<StructuredFactory>& structuredFactories();

/// The built-in "sa" and "unsmoothed" are empty entries: they also work next to boxes, so they
/// need more than this interface gives.
Registry<AlgebraicFactory>& algebraicFactories();

}  // namespace RegionMG::Details

#endif
