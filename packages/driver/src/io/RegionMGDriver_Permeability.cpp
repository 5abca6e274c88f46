#include "RegionMGDriver_Permeability.hpp"

#include <algorithm>
#include <filesystem>

#include "RegionMGDriver_FieldReader.hpp"
#include "RegionMGDriver_PermeabilityKeywords.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

using Line = FieldReader::Line;
constexpr int actnum = PermeabilityField::inactive;

/// The product of two conductivities must not overflow or vanish.
bool isPermeability(double value) { return value == 0 || (value >= 1e-100 && value <= 1e100); }

/// A number, or a repeat count and what follows it.
bool isValue(const std::string& field) {
  const std::size_t star = field.find('*');
  return star == std::string::npos ? parseReal(field).has_value()
                                   : parseInteger(field.substr(0, star)).has_value();
}

class Parser {
 public:
  Parser(const std::string& path, const Lattice& lattice, const Range& kept, bool sizeIsTitle)
      : path_(path),
        lattice_(lattice),
        kept_(kept),
        sizeIsTitle_(sizeIsTitle),
        cells_(static_cast<long long>(lattice.nodeCount())),
        reader_(path) {}

  PermeabilityField parse() {
    bool endsInValue = false;
    while (reader_.next(line_)) {
      endsInValue = parseLine() && !line_.endsRecord && line_.comment.empty();
    }
    finish();
    if (endsInValue && reader_.lacksLineEnd()) result_.warnings.push_back(noLineEnd(path_));
    return std::move(result_);
  }

  /// Whether the first numbers are a line of their own, and equal the numbers of cells.
  bool startsWithSize() const { return startsWithSize_; }

 private:
  /// Returns whether the line has values.
  bool parseLine() {
    const std::vector<std::string>& fields = line_.fields;
    if (total() == 0 && (fields.empty() || !isValue(fields[0]))) {
      if (const auto names = columnsNamed(fields.empty() ? line_.comment : fields)) {
        columns_ = names;
        return false;
      }
    }
    if (total() == 0 && !startsWithSize_ && repeatsSize()) {
      startsWithSize_ = true;
      if (sizeIsTitle_) return false;
    }
    bool hasValues = false;
    const bool isRow = columns_ && fields.size() == 3 && isValue(fields[1]) && isValue(fields[2]);
    if (isRow || (!fields.empty() && isValue(fields[0]) && !isTitle())) {
      takeValues(0);
      hasValues = true;
    } else if (!fields.empty()) {
      hasValues = parseText();
    }
    if (line_.endsRecord && isInsideArray())
      fail(formatted("a slash ends %s after %lld values, but there are %s", arrayNames[array_],
                     counts_[array_], sizeInWords().c_str()));
    return hasValues;
  }

  /// A title may start with a number, such as a year.
  bool isTitle() const {
    const auto values =
        std::count_if(line_.fields.begin(), line_.fields.end(),
                      [&](const auto& field) { return total() > 0 || isValue(field); });
    return 2 * static_cast<std::size_t>(values) <= line_.fields.size();
  }

  bool repeatsSize() const {
    const std::vector<std::string>& fields = line_.fields;
    bool same = fields.size() == 3 || static_cast<int>(fields.size()) == lattice_.dimensions;
    for (std::size_t axis = 0; same && axis < fields.size(); ++axis)
      same = parseInteger(fields[axis]) == lattice_.extents[axis];
    return same;
  }

  /// A line is a keyword's if nothing but values or a unit follows that word. Returns whether it
  /// has values.
  bool parseText() {
    const std::vector<std::string>& fields = line_.fields;
    std::size_t rest = 1;
    while (rest < fields.size() && std::string("([=:").find(fields[rest][0]) != std::string::npos)
      ++rest;
    const bool alone = rest == fields.size() || isValue(fields[rest]);
    const bool isProse = rest + 1 < fields.size() && !isValue(fields[rest + 1]);
    const Keyword keyword = alone && !isProse ? keywordOf(fields[0]) : Keyword::None;
    if (isInsideArray() && keyword == Keyword::None) failAt(fields[0], "is not a number");
    if (isInsideArray())
      fail(formatted("%s starts after %lld values of %s, but there are %s", fields[0].c_str(),
                     counts_[array_], arrayNames[array_], sizeInWords().c_str()));

    if (keyword == Keyword::Array) {
      array_ = arrayNamed(fields[0]).value_or(0);
      if (counts_[array_] > 0) failAt(fields[0], "is given a second time");
      ++arraysNamed_;
      columns_.reset();
      title_.clear();
      takeValues(rest);
      return rest < fields.size();
    }
    if (keyword == Keyword::Refused)
      failAt(fields[0],
             "is not supported; of the keywords that change permeabilities, only ACTNUM, COPY and "
             "MULTIPLY are read. Export the final PERMX, PERMY and PERMZ");
    if (keyword == Keyword::Unused) {
      const std::string start = formatted("%s on line %lld", fields[0].c_str(), line_.number);
      while (!line_.endsRecord)
        if (!reader_.next(line_)) fail("the file ends before the slash that closes " + start);
    } else if (keyword != Keyword::None) {
      while (nextRecord()) apply(keyword);
    } else {
      title_ = formatted("%s on line %lld", inQuotes(fields[0]).c_str(), line_.number);
    }
    return false;
  }

  void takeValues(std::size_t first) {
    const std::vector<std::string>& fields = line_.fields;
    if (!line_.decimalComma.empty())
      failAt(line_.decimalComma, "seems to have a decimal comma; write a point");
    // Above one value a line, or above long lines, the three names are a title.
    if (total() == 0 && (fields.size() == 1 || fields.size() > 3)) columns_.reset();
    if (fields.size() == 3) ++linesOfThree_;
    if (columns_ && fields.size() != 3)
      fail(formatted("there are %zu values in a table of kx, ky and kz", fields.size()));
    for (std::size_t n = first; n < fields.size(); ++n) {
      if (columns_) array_ = (*columns_)[n];
      take(fields[n]);
    }
  }

  void take(const std::string& field) {
    const std::size_t star = field.find('*');
    const bool repeats = star != std::string::npos;
    const long long times = repeats ? parseInteger(field.substr(0, star)).value_or(0) : 1;
    const auto value = parseReal(std::string_view(field).substr(repeats ? star + 1 : 0));
    if (repeats && (times < 1 || !value)) failAt(field, "is not a count and a value, like 40*1.5");
    if (!value) failAt(field, "is not a number");
    if (!isPermeability(*value))
      failAt(field, "is no permeability: it must be 0, or lie between 1e-100 and 1e100");
    for (long long time = 0; time < times; ++time) {
      if (counts_[array_] == cells_) advance();
      const long long cell = counts_[array_]++;
      setZero(cell, array_, *value == 0);
      const Index at = lattice_.indexOf(cell);
      if (array_ == actnum || !kept_.contains(at)) continue;
      // It grows with what the file really holds, whatever size was asked for.
      const auto place = static_cast<std::size_t>(kept_.offset(at));
      if (place == result_.values.size()) result_.values.emplace_back();
      result_.values[place][array_] = *value;
    }
  }

  /// Values without a name of their own go on from kx to ky to kz.
  void advance() {
    if (arraysNamed_ > 0 && !title_.empty())
      fail("values follow " + title_ + ", which is not a keyword that is read");
    if (columns_ || array_ >= 2 || counts_[array_ + 1] > 0 || arraysNamed_ > 1)
      throw wrongCount(formatted("goes on at line %lld", line_.number));
    ++array_;
  }

  void setZero(long long cell, int array, bool zero) {
    std::vector<unsigned char>& zeros = result_.zeros;
    const auto place = static_cast<std::size_t>(cell);
    if (zero && place >= zeros.size()) zeros.resize(place + 1);
    if (place < zeros.size()) zeros[place] = (zeros[place] & ~(1 << array)) | int{zero} << array;
  }

  /// Reads the next record of a keyword, which a lone slash ends.
  bool nextRecord() {
    while (reader_.next(line_))
      if (line_.endsRecord || !line_.fields.empty()) return !line_.fields.empty();
    fail("the file ends before the slash that closes COPY or MULTIPLY");
  }

  void apply(Keyword keyword) {
    const std::vector<std::string>& fields = line_.fields;
    const bool copies = keyword == Keyword::Copy;
    if (fields.size() < 2 || !line_.endsRecord)
      fail(copies ? "expected two arrays and a slash" : "expected an array, a factor and a slash");
    const auto source = arrayNamed(fields[0]), target = arrayNamed(fields[copies ? 1 : 0]);
    if (!target && keywordOf(fields[copies ? 1 : 0]) == Keyword::Unused) return;
    if (!source || !target || *source == actnum || *target == actnum)
      fail("COPY and MULTIPLY are read for PERMX, PERMY and PERMZ only");
    if (counts_[*source] < cells_) failAt(fields[0], "has no values yet");
    if (!coversAllCells()) fail("COPY and MULTIPLY are read for all cells only, not for a box");
    const double factor = copies ? 1 : parseReal(fields[1]).value_or(-1);
    if (!isPermeability(factor)) failAt(fields[1], "is no factor for a permeability");
    assign(*target, *source, factor);
  }

  /// Whether the box of a record is left to its default, or is the whole lattice.
  bool coversAllCells() const {
    std::size_t limit = 0;
    for (std::size_t n = 2; n < line_.fields.size(); ++n) {
      const std::string& field = line_.fields[n];
      if (limit >= 6) return false;
      if (field.back() == '*') {
        limit += std::clamp(parseInteger(field.substr(0, field.size() - 1)).value_or(1), 1LL, 6LL);
        continue;
      }
      if (parseInteger(field) != (limit % 2 == 0 ? 1 : lattice_.extents[limit / 2])) return false;
      ++limit;
    }
    return true;
  }

  void assign(int target, int source, double factor) {
    for (auto& k : result_.values) {
      k[target] = factor * k[source];
      if (!isPermeability(k[target])) fail("the products do not lie between 1e-100 and 1e100");
    }
    const std::vector<unsigned char>& zeros = result_.zeros;
    const long long end = factor == 0 ? cells_ : static_cast<long long>(zeros.size());
    for (long long cell = 0; cell < end; ++cell)
      setZero(cell, target, factor == 0 || (zeros[cell] >> source & 1) != 0);
    counts_[target] = cells_;
  }

  void finish() {
    if (total() == 0)
      throw wrongCount(title_.empty() && arraysNamed_ == 0 && !columns_ ? "is empty"
                                                                        : "holds no values");
    if (isInsideArray() || counts_[0] < cells_ || (arraysNamed_ == 0 && total() < 3 * cells_))
      throw wrongCount(counts_[0] == 0 ? "has no PERMX"
                                       : formatted("ends after %lld values", total()));
    if (arraysNamed_ == 1 && array_ == 1 && counts_[2] == 0)
      throw wrongCount("goes on past the end of PERMX, to " + std::to_string(total()) + " values");
    if (arraysNamed_ == 0 && !columns_ && linesOfThree_ == cells_ && cells_ > 1)
      result_.warnings.push_back(path_ +
                                 " has three values a line, and is read as all kx, then all "
                                 "ky, then all kz; if each line is a cell, start it with kx,ky,kz");
    for (const int axis : {1, 2}) {
      if (counts_[axis] > 0) continue;
      assign(axis, 0, 1);
      if (axis < lattice_.dimensions)
        result_.warnings.push_back(path_ + " has no " + arrayNames[axis] +
                                   "; PERMX takes its place");
    }
  }

  long long total() const { return counts_[0] + counts_[1] + counts_[2]; }
  bool isInsideArray() const { return counts_[array_] > 0 && counts_[array_] < cells_; }

  std::string sizeInWords() const {
    return formatted("%dx%dx%d = %lld cells; --size gives the file's cells", lattice_.extents[0],
                     lattice_.extents[1], lattice_.extents[2], cells_);
  }

  InputError wrongCount(const std::string& found) const {
    return InputError(formatted(
        "%s %s, but kx, ky and kz of %dx%dx%d cells are %lld values; --size gives the file's "
        "cells%s",
        path_.c_str(), found.c_str(), lattice_.extents[0], lattice_.extents[1], lattice_.extents[2],
        3 * cells_, title_.empty() ? "" : (". " + title_ + " was taken for a title").c_str()));
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(path_ + ", line " + std::to_string(line_.number) + ": " + cause);
  }

  [[noreturn]] void failAt(const std::string& field, const std::string& fault) const {
    fail(inQuotes(field) + ' ' + fault);
  }

  std::string path_;
  Lattice lattice_;
  Range kept_;
  bool sizeIsTitle_;
  bool startsWithSize_ = false;
  long long cells_;
  FieldReader reader_;
  Line line_;
  PermeabilityField result_;
  std::array<long long, 4> counts_ = {};  ///< The values read of each array
  int array_ = 0;                         ///< The one being read
  int arraysNamed_ = 0;
  long long linesOfThree_ = 0;
  std::optional<std::array<int, 3>> columns_;
  std::string title_;  ///< The last line of text since a named array, for messages
};

}  // namespace

PermeabilityField readPermeability(const std::string& path, const Lattice& lattice,
                                   const Range& kept) {
  // Only the count tells a line that gives the size from three values.
  Parser parser(path, lattice, kept, false);
  try {
    return parser.parse();
  } catch (const InputError&) {
    std::error_code error;
    if (!parser.startsWithSize() || !std::filesystem::is_regular_file(path, error)) throw;
  }
  return Parser(path, lattice, kept, true).parse();
}

}  // namespace RegionMG::Driver
