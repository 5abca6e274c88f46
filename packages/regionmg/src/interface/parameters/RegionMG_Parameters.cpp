#include "RegionMG_Parameters.hpp"

#include <cmath>
#include <ostream>
#include <utility>

#include "RegionMG_ParameterTable.hpp"
#include "RegionMG_SettingsParser.hpp"

namespace RegionMG {
namespace {

using namespace Details;

const char* typeName(ParameterType type) {
  switch (type) {
    case ParameterType::Int:
      return "int";
    case ParameterType::Double:
      return "double";
    case ParameterType::Bool:
      return "bool";
    case ParameterType::IntArray:
      return "Array(int)";
    case ParameterType::Sublist:
      return "sublist";
    default:
      return "string";
  }
}

std::string allowedValues(const ParameterSpec& spec) {
  if (spec.type == ParameterType::Choice) return joined(spec.choices, ", ");
  if (std::isinf(spec.least)) return typeName(spec.type);
  return text(typeName(spec.type), std::isinf(spec.most)
                                       ? text(" from ", spec.least)
                                       : text(' ', spec.least, " to ", spec.most));
}

const char* placeName(Place place) {
  if (place == Place::SmootherParams) return "smoother: params";
  return place == Place::Top ? "" : place == Place::Level ? "level" : "level, region";
}

void printWrapped(std::ostream& out, const std::string& words) {
  constexpr std::size_t width = 90;
  std::istringstream in(words);
  std::string line;
  for (std::string word; in >> word; line += ' ' + word)
    if (line.size() + word.size() > width) out << "     " << std::exchange(line, "") << '\n';
  out << "     " << line << '\n';
}

/// The type of a name that is not in the table follows from its value.
Teuchos::ParameterEntry guessValue(const std::string& name, const std::string& value) {
  const std::string word = lowerCase(trimmed(value));
  if (word == "true" || word == "false") return parseValue(name, ParameterType::Bool, word);
  for (const ParameterType type : {ParameterType::Int, ParameterType::Double}) {
    try {
      return parseValue(name, type, value);
    } catch (const InputError&) {
      continue;
    }
  }
  return parseValue(name, ParameterType::Name, value);
}

void assign(Teuchos::ParameterList& list, const std::string& path, const std::string& value,
            bool inParams) {
  const std::size_t slash = path.find('/');
  const std::string name = trimmed(path.substr(0, slash));
  const ParameterSpec* spec = findParameter(name);
  if (slash != std::string::npos) {
    if (list.isParameter(name) && !list.isSublist(name))
      throw InputError(text('"', name, "\" is not a sublist"));
    return assign(list.sublist(name), path.substr(slash + 1), value, inParams || spec != nullptr);
  }
  if (spec != nullptr && spec->place == Place::SmootherParams && !inParams)
    return assign(list, "smoother: params/" + name, value, false);
  list.setEntry(name,
                spec != nullptr ? parseValue(name, spec->type, value) : guessValue(name, value));
}

}  // namespace

Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() {
  const auto list = Teuchos::parameterList("RegionMG");
  for (const ParameterSpec& spec : parameterTable()) {
    Teuchos::ParameterList& home =
        spec.place == Place::SmootherParams ? list->sublist("smoother: params") : *list;
    if (spec.type == ParameterType::Sublist) {
      home.sublist(spec.name, false, spec.description);
      continue;
    }
    Teuchos::ParameterEntry entry = spec.type == ParameterType::Double && *spec.usual == 0
                                        ? Teuchos::ParameterEntry(unsetNumber)
                                        : parseValue(spec.name, spec.type, spec.usual);
    entry.setDocString(spec.description);
    home.setEntry(spec.name, entry);
  }
  return list;
}

void printParameterReference(std::ostream& out, ReferenceFormat format) {
  if (format == ReferenceFormat::Markdown)
    out << "| Name | Values | Default | Also in | Meaning |\n| --- | --- | --- | --- | --- |\n";
  for (const ParameterSpec& spec : parameterTable()) {
    if (format == ReferenceFormat::Markdown) {
      out << "| `" << spec.name << "` | " << allowedValues(spec) << " | " << spec.usual << " | "
          << placeName(spec.place) << " | " << spec.description << " |\n";
    } else {
      out << "  " << (spec.place == Place::SmootherParams ? "smoother: params/" : "") << spec.name
          << " (" << allowedValues(spec) << (*spec.usual == 0 ? "" : "; default ") << spec.usual
          << ")\n";
      printWrapped(out, spec.description);
    }
  }
}

void setParameters(Teuchos::ParameterList& list, const std::string& assignments) {
  constexpr int deepest = 8;
  std::istringstream in(assignments);
  for (std::string assignment; std::getline(in, assignment, ';');) {
    if (trimmed(assignment).empty()) continue;
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos ||
        std::count(assignment.begin(), assignment.end(), '/') > deepest)
      throw InputError(text('"', trimmed(assignment), "\" is not of the form name=value"));
    assign(list, assignment.substr(0, equals), assignment.substr(equals + 1), false);
  }
}

void validateParameters(const Teuchos::ParameterList& list) { parseSettings(list); }

}  // namespace RegionMG
