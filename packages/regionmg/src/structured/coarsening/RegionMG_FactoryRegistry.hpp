#ifndef REGIONMG_FACTORYREGISTRY_HPP
#define REGIONMG_FACTORYREGISTRY_HPP

#include "RegionMG_Factories.hpp"
#include "RegionMG_Registry.hpp"

namespace RegionMG::Details {

/// "StructMG" coarsens all axes at once; "auto" only those that are strongly coupled.
Registry<StructuredFactory>& structuredFactories();

}  // namespace RegionMG::Details

#endif
