#ifndef REGIONMGDRIVER_COMMANDLINE_HPP
#define REGIONMGDRIVER_COMMANDLINE_HPP

#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "RegionMGDriver_Lattice.hpp"

namespace RegionMG::Driver {

struct Option {
  std::string name;         ///< With its dashes.
  std::string placeholder;  ///< Stands for the value in the help; empty if it takes none.
  std::string help;
  /// May throw InputError with what the value should be, such as "a positive number".
  std::function<void(const std::string& value)> take;
};

/// Reads "--name=value" and "--name value". Throws InputError, and for an unknown name suggests
/// the nearest.
void parseCommandLine(const std::vector<std::string>& arguments, const std::vector<Option>& table);

void printOptions(std::ostream& out, const std::vector<Option>& table);

// For Option::take.
int positiveInteger(const std::string& value);
int nonNegativeInteger(const std::string& value);
double positiveReal(const std::string& value);

std::vector<std::string> commaSeparated(const std::string& value);

/// "NX", "NXxNY" or "NXxNYxNZ", with as many dimensions as it has numbers.
Lattice latticeOf(const std::string& value);

/// "DXxDYxDZ", in real numbers.
std::array<double, 3> cellOf(const std::string& value);

/// latticeOf, but a single number stands for every one of the given dimensions.
Lattice sizeOf(const Lattice& given, int dimensions);

}  // namespace RegionMG::Driver

#endif
