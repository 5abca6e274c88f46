#ifndef REGIONMGDRIVER_MATRIXMARKETPARSER_HPP
#define REGIONMGDRIVER_MATRIXMARKETPARSER_HPP

#include <string>
#include <string_view>
#include <vector>

#include "RegionMGDriver_LineReader.hpp"

namespace RegionMG::Driver {

struct MatrixMarketHeader {
  enum class Symmetry { General, Symmetric, Skew };

  long long rows = 0;
  long long columns = 0;
  long long storedEntries = 0;
  Symmetry symmetry = Symmetry::General;
  bool isArray = false;
  bool hasBanner = false;

  /// At most this many entries, once the missing triangle is filled in.
  double mostEntries() const {
    return static_cast<double>(storedEntries) * (symmetry == Symmetry::General ? 1 : 2);
  }
};

/// Indices count from 0.
struct Entry {
  long long row;
  long long column;
  double value;
};

/// Reads a Matrix Market file piece by piece, on one rank. Throws InputError, with the file and
/// the line.
class MatrixMarketParser {
 public:
  /// Reads up to the size line.
  explicit MatrixMarketParser(const std::string& path);

  const MatrixMarketHeader& header() const { return header_; }

  /// Replaces the batch by about `count` further entries: mirror images included, an array's
  /// zeros left out. Returns false with the last batch, after checking the end of the file.
  bool read(std::vector<Entry>& batch, std::size_t count);

  /// What is legal in the file but often a mistake, once all of it is read.
  struct Doubts {
    bool noLineEnd = false;    ///< After the last entry
    bool oneTriangle = false;  ///< Of a general matrix, stored zeros aside
  };
  const Doubts& doubts() const { return doubts_; }

 private:
  bool nextFields();
  bool nextDataLine();
  void parseBanner();
  void parseSizes();
  Entry parseArrayEntry();
  Entry parseCoordinateEntry();
  long long parseIndex(std::string_view field, const char* name, long long count) const;
  double parseValue(std::string_view field) const;
  void checkTriangle(const Entry& entry);
  void checkEnd();
  [[noreturn]] void fail(const std::string& cause) const;

  std::string path_;
  LineReader reader_;
  std::string line_;
  std::vector<std::string_view> fields_;
  MatrixMarketHeader header_;
  long long entriesRead_ = 0;
  long long arrayRow_ = 0;
  long long arrayColumn_ = 0;
  bool sawLower_ = false;
  bool sawUpper_ = false;
  bool nonzeroBelow_ = false;
  bool nonzeroAbove_ = false;
  Doubts doubts_;
};

}  // namespace RegionMG::Driver

#endif
