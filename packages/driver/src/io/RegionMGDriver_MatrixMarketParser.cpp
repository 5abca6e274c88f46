#include "RegionMGDriver_MatrixMarketParser.hpp"

#include <algorithm>
#include <cmath>

#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

using Symmetry = MatrixMarketHeader::Symmetry;

bool isBlank(char letter) { return letter == ' ' || letter == '\t' || letter == '\f'; }

bool isBanner(std::string_view firstField) {
  const std::string word = lowerCase(firstField);
  return word.rfind("%%matrixmarket", 0) == 0 || word == "%matrixmarket";
}

/// MATLAB and NumPy write indices as they do values: 1.2000000e+01.
std::optional<long long> parseWhole(std::string_view field) {
  if (const auto integer = parseInteger(field)) return integer;
  const double value = parseReal(field).value_or(0.5);
  if (value != std::floor(value) || std::abs(value) > 0x1p53) return std::nullopt;
  return static_cast<long long>(value);
}

/// An array stores its columns from this row down.
long long firstStoredRow(Symmetry symmetry, long long column) {
  if (symmetry == Symmetry::General) return 0;
  return symmetry == Symmetry::Skew ? column + 1 : column;
}

}  // namespace

MatrixMarketParser::MatrixMarketParser(const std::string& path) : path_(path), reader_(path) {
  bool anyText = false;
  while (nextFields()) {
    anyText = true;
    if (!header_.hasBanner && isBanner(fields_[0])) {
      parseBanner();
    } else if (fields_[0][0] != '%') {
      parseSizes();
      return;
    }
  }
  throw InputError(path_ + (anyText ? " is cut short: it has no size line" : " is empty"));
}

void MatrixMarketParser::fail(const std::string& cause) const {
  throw InputError(path_ + ", line " + std::to_string(reader_.lineNumber()) + ": " + cause);
}

bool MatrixMarketParser::nextFields() {
  fields_.clear();
  while (fields_.empty() && reader_.next(line_)) {
    const char* const begin = line_.data();
    const char* const end = begin + line_.size();
    for (const char* at = std::find_if_not(begin, end, isBlank); at != end;) {
      if (*at == '%' && !fields_.empty()) break;
      const char* const stop = std::find_if(at, end, isBlank);
      fields_.emplace_back(at, stop - at);
      at = std::find_if_not(stop, end, isBlank);
    }
  }
  return !fields_.empty();
}

bool MatrixMarketParser::nextDataLine() {
  while (nextFields())
    if (fields_[0][0] != '%') return true;
  return false;
}

void MatrixMarketParser::parseBanner() {
  if (fields_.size() != 5 || lowerCase(fields_[1]) != "matrix")
    fail("the banner should read like \"%%MatrixMarket matrix coordinate real general\"");
  header_.hasBanner = true;

  const std::string format = lowerCase(fields_[2]);
  if (format != "coordinate" && format != "array")
    fail("the format " + inQuotes(fields_[2]) + " is neither coordinate nor array");
  header_.isArray = format == "array";

  const std::string field = lowerCase(fields_[3]);
  if (field == "complex") fail("the values are complex; only real systems can be solved");
  if (field == "pattern") fail("this is a pattern, which has no values");
  if (field != "real" && field != "double" && field != "integer")
    fail("the value type " + inQuotes(fields_[3]) + " is neither real nor integer");

  const std::string symmetry = lowerCase(fields_[4]);
  if (symmetry == "symmetric" || symmetry == "hermitian")
    header_.symmetry = Symmetry::Symmetric;
  else if (symmetry == "skew-symmetric")
    header_.symmetry = Symmetry::Skew;
  else if (symmetry != "general")
    fail("the symmetry " + inQuotes(fields_[4]) + " is not general, symmetric or skew-symmetric");
}

void MatrixMarketParser::parseSizes() {
  if (!header_.hasBanner) header_.isArray = fields_.size() == 2;
  std::vector<long long> sizes;
  for (const std::string_view field : fields_) sizes.push_back(parseWhole(field).value_or(-1));
  if (sizes.size() != (header_.isArray ? 2U : 3U) ||
      *std::min_element(sizes.begin(), sizes.end()) < 0) {
    if (!header_.hasBanner)
      fail("not a Matrix Market file: " + inQuotes(line_) + " is neither a banner nor a size line");
    fail(std::string("expected the numbers of ") +
         (header_.isArray ? "rows and columns" : "rows, columns and entries") + ", found " +
         inQuotes(line_));
  }
  header_.rows = sizes[0];
  header_.columns = sizes[1];
  if (header_.rows == 0 || header_.columns == 0) fail("the matrix has no rows or no columns");
  if (header_.symmetry != Symmetry::General && header_.rows != header_.columns)
    fail(formatted("a symmetric matrix must be square, but this is %lldx%lld", header_.rows,
                   header_.columns));

  const auto rows = static_cast<double>(header_.rows);
  double stored = rows * static_cast<double>(header_.isArray ? header_.columns : 0);
  if (!header_.isArray)
    stored = static_cast<double>(sizes[2]);
  else if (header_.symmetry != Symmetry::General)
    stored = (stored + (header_.symmetry == Symmetry::Skew ? -rows : rows)) / 2;
  // The shortest entries are "1\n" and "1 1 1\n".
  if (stored * (header_.isArray ? 2 : 6) > std::min(reader_.capacity(), 0x1p53))
    fail(formatted(
        "the header promises %.0f entries, more than the file can hold; is it cut short?", stored));
  header_.storedEntries = static_cast<long long>(stored);
  arrayRow_ = firstStoredRow(header_.symmetry, 0);
}

long long MatrixMarketParser::parseIndex(std::string_view field, const char* name,
                                         long long count) const {
  const auto index = parseWhole(field);
  if (!index) fail(formatted("the %s index %s is not an integer", name, inQuotes(field).c_str()));
  if (*index < 1 || *index > count)
    fail(formatted("the %s index %lld is out of the range 1 to %lld", name, *index, count));
  return *index - 1;
}

double MatrixMarketParser::parseValue(std::string_view field) const {
  const auto value = parseReal(field);
  if (!value) fail("the value " + inQuotes(field) + " is not a number");
  if (!std::isfinite(*value)) fail("the value " + inQuotes(field) + " is not finite");
  return *value;
}

Entry MatrixMarketParser::parseArrayEntry() {
  if (fields_.size() != 1) fail("expected one value, found " + inQuotes(line_));
  const Entry entry{arrayRow_, arrayColumn_, parseValue(fields_[0])};
  if (++arrayRow_ == header_.rows) arrayRow_ = firstStoredRow(header_.symmetry, ++arrayColumn_);
  return entry;
}

Entry MatrixMarketParser::parseCoordinateEntry() {
  if (fields_.size() != 3)
    fail("expected a row, a column and a value, found " + inQuotes(line_) +
         (fields_.size() < 3 ? "; is the file cut short?" : ""));
  return {parseIndex(fields_[0], "row", header_.rows),
          parseIndex(fields_[1], "column", header_.columns), parseValue(fields_[2])};
}

void MatrixMarketParser::checkTriangle(const Entry& entry) {
  sawLower_ = sawLower_ || entry.row > entry.column;
  sawUpper_ = sawUpper_ || entry.row < entry.column;
  nonzeroBelow_ = nonzeroBelow_ || (entry.row > entry.column && entry.value != 0);
  nonzeroAbove_ = nonzeroAbove_ || (entry.row < entry.column && entry.value != 0);
  if (header_.symmetry != Symmetry::General && sawLower_ && sawUpper_)
    fail(
        "a symmetric file holds one triangle, but this entry is in the other; if the file holds "
        "both, its banner should say general");
  if (header_.symmetry == Symmetry::Skew && entry.row == entry.column && entry.value != 0)
    fail("a skew-symmetric matrix has a zero diagonal");
}

void MatrixMarketParser::checkEnd() {
  doubts_.noLineEnd = header_.storedEntries > 0 && reader_.lacksLineEnd();
  doubts_.oneTriangle = header_.symmetry == Symmetry::General && header_.rows == header_.columns &&
                        nonzeroBelow_ != nonzeroAbove_;
  if (nextDataLine())
    fail(formatted("there are more entries than the %lld that the header promises",
                   header_.storedEntries));
  if (!header_.hasBanner && header_.rows == header_.columns && sawLower_ != sawUpper_)
    throw InputError(path_ +
                     " is ambiguous: it has no banner and only one triangle. Start it with "
                     "\"%%MatrixMarket matrix coordinate real symmetric\", or \"... general\"");
}

bool MatrixMarketParser::read(std::vector<Entry>& batch, std::size_t count) {
  batch.clear();
  for (; entriesRead_ < header_.storedEntries; ++entriesRead_) {
    if (batch.size() >= count) return true;
    if (!nextDataLine())
      fail(formatted("the file is cut short, after %lld of its %lld entries", entriesRead_,
                     header_.storedEntries));
    const Entry entry = header_.isArray ? parseArrayEntry() : parseCoordinateEntry();
    checkTriangle(entry);
    if (header_.isArray && entry.value == 0) continue;
    batch.push_back(entry);
    if (header_.symmetry != Symmetry::General && entry.row != entry.column)
      batch.push_back({entry.column, entry.row,
                       header_.symmetry == Symmetry::Skew ? -entry.value : entry.value});
  }
  checkEnd();
  return false;
}

}  // namespace RegionMG::Driver
