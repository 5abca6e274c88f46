#ifndef REGIONMGDRIVER_FIELDREADER_HPP
#define REGIONMGDRIVER_FIELDREADER_HPP

#include <string>
#include <vector>

#include "RegionMGDriver_LineReader.hpp"

namespace RegionMG::Driver {

/// The fields of a file in free format: white space, commas or semicolons separate them, and quotes
/// are dropped. A comment runs from --, //, #, % or ! to the end of its line. A slash at either end
/// of a field ends a record, and the rest of its line is a comment too. Throws InputError.
class FieldReader {
 public:
  /// A line that is not blank. A very long one comes in several parts.
  struct Line {
    long long number = 0;
    std::vector<std::string> fields;
    std::vector<std::string> comment;  ///< Its first fields
    bool endsRecord = false;
    /// A word such as 1,5 on a line that also has other separators, or nothing.
    std::string decimalComma;
  };

  explicit FieldReader(const std::string& path);

  /// Returns false at the end of the file.
  bool next(Line& line);

  bool lacksLineEnd() const { return reader_.lacksLineEnd(); }

 private:
  void add(std::string_view word, Line& line);

  LineReader reader_;
  std::string word_;  ///< The next one
  bool hasWord_;
  long long commentedLine_ = 0;
};

}  // namespace RegionMG::Driver

#endif
