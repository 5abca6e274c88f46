#ifndef REGIONMG_SETTINGSPARSER_HPP
#define REGIONMG_SETTINGSPARSER_HPP

#include "RegionMG_Settings.hpp"

namespace RegionMG::Details {

/// Checks a parameter list against the table and resolves its overrides. Throws InputError.
///
/// From weakest to strongest: the list itself, "region N", "level N", and "region N" inside
/// "level N". As in MueLu, "level N" says how level N is made and how it is smoothed.
Settings parseSettings(const Teuchos::ParameterList& list);

/// The list with the contents of a "MueLu" or "RegionMG" sublist moved to the top.
Teuchos::ParameterList unwrapped(const Teuchos::ParameterList& list);

}  // namespace RegionMG::Details

#endif
