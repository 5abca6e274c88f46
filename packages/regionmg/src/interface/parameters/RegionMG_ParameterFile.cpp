#include <Teuchos_ParameterEntryXMLConverterDB.hpp>
#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLObject.hpp>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <set>

#include "RegionMG_MueLuDecks.hpp"
#include "RegionMG_ParameterTable.hpp"
#include "RegionMG_Parameters.hpp"
#include "RegionMG_SettingsParser.hpp"

namespace RegionMG {
namespace {

using namespace Details;

constexpr std::size_t largestFile = std::size_t{4} << 20U;
constexpr int deepestNesting = 32;

std::string readFile(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError("it is a folder");
  std::ifstream in(path, std::ios::binary);
  if (!in) throw InputError(text("cannot open it: ", std::strerror(errno)));
  std::string bytes;
  for (char block[4096]; bytes.size() <= largestFile && in;)
    bytes.append(block, in.read(block, sizeof block).gcount());
  if (bytes.size() > largestFile) throw InputError("it is larger than 4 MiB");
  return bytes;
}

/// All names and values are ASCII, so other characters, which can stand in comments only, become
/// question marks whatever the encoding.
std::string decode(const std::string& bytes) {
  const auto startsWith = [&](const char* mark) { return bytes.compare(0, 2, mark, 2) == 0; };
  const bool little =
      startsWith("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0);
  const bool big = startsWith("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0);
  const std::size_t width = little || big ? 2 : 1;
  std::size_t at = startsWith("\xFF\xFE") || startsWith("\xFE\xFF") ? 2 : 0;
  if (bytes.compare(0, 3, "\xEF\xBB\xBF") == 0) at = 3;
  std::string plain;
  for (; at + width <= bytes.size(); at += width) {
    const auto low = static_cast<unsigned char>(bytes[at + (big ? 1 : 0)]);
    const bool high = width == 2 && bytes[at + (big ? 0 : 1)] != 0;
    const bool crlf = low == '\n' && at >= width && bytes[at - width + (big ? 1 : 0)] == '\r';
    if (crlf && !high) continue;
    plain += high || low > 127 || low == 0 ? '?' : low == '\r' ? '\n' : static_cast<char>(low);
  }
  return plain;
}

/// The place of the > that ends a tag. One inside an attribute's quotes does not.
std::size_t endOfTag(const std::string& xml, std::size_t at) {
  at = xml.find_first_of("\"'>", at);
  while (at != std::string::npos && xml[at] != '>') {
    at = xml.find(xml[at], at + 1);
    if (at != std::string::npos) at = xml.find_first_of("\"'>", at + 1);
  }
  return at;
}

/// Blanks out comments and declarations, keeping the line numbers, and checks the depth.
void prepare(std::string& xml) {
  int depth = 0;
  for (std::size_t at = xml.find('<'); at != std::string::npos; at = xml.find('<', at + 1)) {
    const bool comment = xml.compare(at, 4, "<!--") == 0;
    const std::string closer = comment ? "-->" : ">";
    const std::size_t end = comment ? xml.find(closer, at) : endOfTag(xml, at);
    if (end == std::string::npos) throw InputError("it is cut short inside a tag or comment");
    if (comment || xml[at + 1] == '?' || xml[at + 1] == '!') {
      std::replace_if(
          &xml[at], &xml[end + closer.size()], [](char c) { return c != '\n'; }, ' ');
    } else if (xml[end - 1] != '/') {
      depth += xml[at + 1] == '/' ? -1 : 1;
    }
    if (depth > deepestNesting)
      throw InputError(text("its lists are nested more than ", deepestNesting, " deep"));
    at = end;
  }
  if (trimmed(xml).empty()) throw InputError("it is empty");
  if (trimmed(xml)[0] != '<')
    throw InputError("it is not XML; it should start with <ParameterList>");
  if (depth > 0) throw InputError("it is cut short: a list is not closed");
}

std::string attribute(const Teuchos::XMLObject& element, const char* name) {
  if (!element.hasAttribute(name))
    throw InputError(text("a <", element.getTag(), ">",
                          element.hasAttribute("name")
                              ? text(" named \"", element.getAttribute("name"), '"')
                              : std::string(),
                          " lacks the attribute \"", name, '"'));
  return trimmed(element.getAttribute(name));
}

Teuchos::ParameterEntry toEntry(const std::string& name, const Teuchos::XMLObject& element) {
  static const std::map<std::string, ParameterType> types = {
      {"int", ParameterType::Int},
      {"double", ParameterType::Double},
      {"bool", ParameterType::Bool},
      {"string", ParameterType::Name},
      {"array(int)", ParameterType::IntArray}};
  const std::string type = attribute(element, "type");
  const std::string value = attribute(element, "value");
  const auto known = types.find(lowerCase(type));
  if (known != types.end()) return parseValue(name, known->second, value);
  try {
    return Teuchos::ParameterEntryXMLConverterDB::convertXML(element);
  } catch (const std::exception&) {
    throw InputError(text('"', name, "\" has the type \"", type, "\" and the value \"", value,
                          "\", which cannot be read; types are int, double, bool, string and "
                          "Array(int)"));
  }
}

void fill(Teuchos::ParameterList& list, const Teuchos::XMLObject& element,
          std::set<std::string>& repeated) {
  if (element.getTag() != "ParameterList")
    throw InputError(text("it has <", element.getTag(), "> where <ParameterList> is due"));
  for (int c = 0; c < element.numChildren(); ++c) {
    const Teuchos::XMLObject& child = element.getChild(c);
    if (child.getTag() == "Validators") continue;
    const std::string name = attribute(child, "name");
    // As in Teuchos, whose users' files rely on it, the last value counts and lists are merged.
    if (list.isParameter(name) && list.isSublist(name) == (child.getTag() == "Parameter"))
      throw InputError(text('"', name, "\" is given both as a value and as a list"));
    if (child.getTag() == "Parameter") {
      if (list.isParameter(name)) repeated.insert(name);
      list.setEntry(name, toEntry(name, child));
    } else {
      fill(list.sublist(name), child, repeated);
    }
  }
}

/// Teuchos puts its source position first and the cause last.
std::string lastLine(const std::string& message) {
  const std::string words = trimmed(message);
  return words.substr(words.rfind('\n') + 1);
}

bool isSilent(const Teuchos::ParameterList& list) {
  return list.isType<std::string>("verbosity") &&
         lowerCase(trimmed(list.get<std::string>("verbosity"))) == "none";
}

/// Sets the file's values in the list. Collective.
void update(Teuchos::ParameterList& list, const std::string& xmlFile, const Communicator& ranks) {
  const auto collectively = [&](const auto& step) {
    std::string fault;
    try {
      step();
    } catch (const std::exception& error) {
      fault = text("the parameter file ", xmlFile, ": ", lastLine(error.what()));
    }
    ranks.throwIfAny(fault);
  };
  std::string xml;
  collectively([&] {
    if (ranks.rank() != 0) return;
    xml = decode(readFile(xmlFile));
    prepare(xml);
  });
  xml = ranks.firstText(xml);
  std::set<std::string> repeated;
  collectively([&] {
    Teuchos::ParameterList read;
    fill(read, Teuchos::StringInputSource(xml).getObject(), repeated);
    list.setParameters(unwrapped(read));
  });
  if (ranks.rank() == 0 && !repeated.empty() && !isSilent(list))
    std::cerr << "RegionMG: warning: the parameter file " << xmlFile << " gives \""
              << joined(repeated, "\", \"") << "\" more than once; the last value counts\n";
}

}  // namespace

Teuchos::ParameterList Details::withParameterFile(const Teuchos::ParameterList& list,
                                                  const Communicator& comm) {
  const char* const name = "xml parameter file";
  Teuchos::ParameterList result = unwrapped(list);
  const std::string file =
      comm.firstText(result.isType<std::string>(name) ? result.get<std::string>(name) : "");
  if (file.empty()) return result;
  update(result, file, comm);
  // As in MueLu, that file cannot name another.
  result.remove(name, false);
  return result;
}

Teuchos::ParameterList readParameters(const std::string& xmlFile, const Teuchos::Comm<int>& comm) {
  const Communicator ranks(comm);
  Teuchos::ParameterList list;
  update(list, xmlFile, ranks);
  return withParameterFile(list, ranks);
}

}  // namespace RegionMG
