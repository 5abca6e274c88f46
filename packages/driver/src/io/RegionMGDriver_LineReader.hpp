#ifndef REGIONMGDRIVER_LINEREADER_HPP
#define REGIONMGDRIVER_LINEREADER_HPP

#include <memory>
#include <string>
#include <vector>

struct gzFile_s;

namespace RegionMG::Driver {

/// The lines of a text file, gzipped or not, in UTF-8 or UTF-16, with any kind of line end.
/// Throws InputError.
class LineReader {
 public:
  explicit LineReader(const std::string& path);

  /// Returns false at the end of the file.
  bool next(std::string& line);

  /// The next run of characters between white space, however long the lines are. A file is read
  /// by words or by lines, not both.
  bool nextWord(std::string& word);

  /// The number of the line, or of the word's line, last returned, from 1.
  long long lineNumber() const { return lineNumber_; }

  /// Whether the last character read is not a line end.
  bool lacksLineEnd() const { return !atLineStart_; }

  /// No more characters than this can come out of the file. Infinite for a pipe.
  double capacity() const { return capacity_; }

 private:
  enum class Encoding { Bytes, Utf16Little, Utf16Big };
  static constexpr int endOfFile = -1;

  bool refill();
  void detectEncoding();
  int nextByte();
  int nextCharacter();
  int nextInLine();
  void append(int character, std::string& text) const;

  std::string path_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  std::vector<unsigned char> buffer_;
  std::size_t position_ = 0;
  std::size_t filled_ = 0;
  Encoding encoding_ = Encoding::Bytes;
  bool afterCarriageReturn_ = false;
  bool atLineStart_ = true;
  long long lineNumber_ = 0;
  double capacity_ = 0;
};

/// The warning for a file that ends right after a number.
std::string noLineEnd(const std::string& path);

}  // namespace RegionMG::Driver

#endif
