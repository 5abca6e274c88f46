#ifndef REGIONMG_PARAMETERS_HPP
#define REGIONMG_PARAMETERS_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>
#include <iosfwd>
#include <string>

namespace RegionMG {

/// Every parameter, with its default and description. One without a default holds a placeholder
/// that counts as not set, so the list is valid as it stands.
Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();

enum class ReferenceFormat { Text, Markdown };

/// Writes the parameter reference: names, types, defaults, ranges and descriptions.
void printParameterReference(std::ostream& out, ReferenceFormat format);

/// Reads an XML file on one rank and hands it to all. A list wrapped in a "MueLu" or "RegionMG"
/// sublist is unwrapped, and its "xml parameter file" is read too. Collective; throws InputError.
Teuchos::ParameterList readParameters(const std::string& xmlFile, const Teuchos::Comm<int>& comm);

/// Applies "name=value; name=value" to a list, giving each value its parameter's type. A slash
/// reaches into a sublist, as in "level 1/smoother: type=CHEBYSHEV"; names such as
/// "relaxation: sweeps" find "smoother: params" by themselves. Throws InputError.
void setParameters(Teuchos::ParameterList& list, const std::string& assignments);

/// Throws InputError for an unknown name, a wrong type or a value out of range.
void validateParameters(const Teuchos::ParameterList& list);

}  // namespace RegionMG

#endif
