#ifndef REGIONMG_TRILINOSERRORS_HPP
#define REGIONMG_TRILINOSERRORS_HPP

#include <exception>
#include <string>

namespace RegionMG::Details {

/// An exception's message on one line, without the source position, the failed test and the list of
/// valid parameters that Teuchos adds.
std::string causeOf(const std::exception& error);

}  // namespace RegionMG::Details

#endif
