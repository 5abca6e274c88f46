#include "RegionMGDriver_CommandLine.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <ostream>
#include <sstream>
#include <utility>

#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

int editDistance(const std::string& from, const std::string& to) {
  std::vector<int> costs(to.size() + 1);
  std::iota(costs.begin(), costs.end(), 0);
  for (const char letter : from) {
    int diagonal = costs[0]++;
    for (std::size_t at = 1; at < costs.size(); ++at) {
      const int replace = diagonal + (letter == to[at - 1] ? 0 : 1);
      diagonal = std::exchange(costs[at], std::min({replace, costs[at] + 1, costs[at - 1] + 1}));
    }
  }
  return costs.back();
}

const Option& findOption(const std::string& name, const std::vector<Option>& table) {
  const Option& nearest =
      *std::min_element(table.begin(), table.end(), [&](const Option& a, const Option& b) {
        return editDistance(name, a.name) < editDistance(name, b.name);
      });
  if (nearest.name == name) return nearest;
  throw InputError("unknown option " + inQuotes(name) +
                   (editDistance(name, nearest.name) <= 2 ? "; did you mean " + nearest.name + "?"
                                                          : "; --help lists the options"));
}

bool isPositiveInt(const std::optional<long long>& value) {
  return value && *value > 0 && *value <= std::numeric_limits<int>::max();
}

}  // namespace

void parseCommandLine(const std::vector<std::string>& arguments, const std::vector<Option>& table) {
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    const std::string& argument = arguments[at];
    const std::size_t equals = argument.find('=');
    const Option& option =
        findOption(argument == "-h" ? "--help" : argument.substr(0, equals), table);
    const bool takesValue = !option.placeholder.empty();

    std::string value;
    if (equals != std::string::npos)
      value = argument.substr(equals + 1);
    else if (takesValue && at + 1 < arguments.size() && arguments[at + 1].rfind("--", 0) != 0)
      value = arguments[++at];
    if (takesValue && value.empty())
      throw InputError(option.name + " needs a value: " + option.name + "=" + option.placeholder);
    if (!takesValue && !value.empty()) throw InputError(option.name + " takes no value");

    try {
      option.take(value);
    } catch (const InputError& expected) {
      throw InputError(option.name + " is " + inQuotes(value) + ", but must be " + expected.what());
    }
  }
}

void printOptions(std::ostream& out, const std::vector<Option>& table) {
  for (const Option& option : table) {
    const std::string form =
        option.name + (option.placeholder.empty() ? "" : "=") + option.placeholder;
    out << formatted("  %-24s %s\n", form.c_str(), option.help.c_str());
  }
}

int positiveInteger(const std::string& value) {
  const auto number = parseInteger(value);
  if (!isPositiveInt(number)) throw InputError("an integer from 1 to 2147483647");
  return static_cast<int>(*number);
}

int nonNegativeInteger(const std::string& value) {
  const auto number = parseInteger(value);
  if (number != 0 && !isPositiveInt(number)) throw InputError("an integer, 0 or more");
  return static_cast<int>(*number);
}

std::vector<std::string> commaSeparated(const std::string& value) {
  std::istringstream in(value);
  std::vector<std::string> items;
  for (std::string item; std::getline(in >> std::ws, item, ',');) items.push_back(item);
  return items;
}

double positiveReal(const std::string& value) {
  const auto number = parseReal(value);
  if (!number || !std::isfinite(*number) || *number <= 0) throw InputError("a positive number");
  return *number;
}

Lattice latticeOf(const std::string& value) {
  Lattice lattice{0, {1, 1, 1}};
  for (std::size_t start = 0; start <= value.size();) {
    const std::size_t stop = std::min(value.find_first_of("xX", start), value.size());
    const auto extent = parseInteger(value.substr(start, stop - start));
    if (!isPositiveInt(extent) || lattice.dimensions == 3)
      throw InputError("one to three integers from 1 to 2147483647, joined as in 64x64x32");
    lattice.extents[lattice.dimensions++] = static_cast<int>(*extent);
    start = stop + 1;
  }
  return lattice;
}

std::array<double, 3> cellOf(const std::string& value) {
  std::array<double, 3> widths = {};
  std::istringstream in(lowerCase(value) + 'x');
  for (double& width : widths) {
    std::string item;
    std::getline(in, item, 'x');
    width = parseReal(item).value_or(0);
  }
  const auto fits = [](double width) { return width >= 1e-20 && width <= 1e20; };
  if (in.peek() != EOF || !std::all_of(widths.begin(), widths.end(), fits))
    throw InputError("three widths from 1e-20 to 1e20, joined as in 20x10x2.5");
  return widths;
}

Lattice sizeOf(const Lattice& given, int dimensions) {
  if (given.dimensions > 1) return given;
  Lattice size{dimensions, {1, 1, 1}};
  std::fill_n(size.extents.begin(), dimensions, given.extents[0]);
  return size;
}

}  // namespace RegionMG::Driver
