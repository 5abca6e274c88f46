#include "RegionMGDriver_LineReader.hpp"

#include <zlib.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <limits>

#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

constexpr std::size_t bufferSize = 1 << 16;
constexpr std::size_t longestLine = 1 << 20;
constexpr double bestDeflateRatio = 1032;

}  // namespace

LineReader::LineReader(const std::string& path)
    : path_(path), file_(nullptr, gzclose), buffer_(bufferSize) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    throw InputError("cannot read " + path + ": it is a folder");
  file_.reset(gzopen(path.c_str(), "rb"));
  if (!file_) throw InputError("cannot read " + path + ": " + std::strerror(errno));
  refill();
  detectEncoding();

  const auto size = std::filesystem::file_size(path, error);
  capacity_ = error ? std::numeric_limits<double>::infinity() : static_cast<double>(size);
  if (gzdirect(file_.get()) == 0) capacity_ *= bestDeflateRatio;
}

bool LineReader::refill() {
  const int count = gzread(file_.get(), buffer_.data(), bufferSize);
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO) throw InputError("cannot read " + path_ + ": " + std::strerror(errno));
  if (status != Z_OK) throw InputError(path_ + ": the gzip data is damaged or cut short");
  position_ = 0;
  filled_ = count;
  return count > 0;
}

/// Without a byte-order mark, UTF-16 shows in the zero half of its first, ASCII, character.
void LineReader::detectEncoding() {
  if (filled_ < 2) return;
  const int first = buffer_[0];
  const int second = buffer_[1];
  if (filled_ >= 3 && first == 0xEF && second == 0xBB && buffer_[2] == 0xBF) {
    position_ = 3;
  } else if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
    encoding_ = Encoding::Utf16Little;
    position_ = second == 0 ? 0 : 2;
  } else if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0)) {
    encoding_ = Encoding::Utf16Big;
    position_ = first == 0 ? 0 : 2;
  }
}

int LineReader::nextByte() {
  if (position_ == filled_ && !refill()) return endOfFile;
  return buffer_[position_++];
}

/// Only comments can hold characters past ASCII, so those of UTF-16 need no more than a stand-in.
int LineReader::nextCharacter() {
  const int first = nextByte();
  if (encoding_ == Encoding::Bytes || first == endOfFile) return first;
  const int second = nextByte();
  if (second == endOfFile) throw InputError(path_ + " is cut short inside a UTF-16 character");
  const int unit = encoding_ == Encoding::Utf16Little ? first + 256 * second : second + 256 * first;
  return unit < 128 ? unit : '?';
}

/// Counts lines, and gives every kind of line end as one line feed.
int LineReader::nextInLine() {
  int character = nextCharacter();
  if (afterCarriageReturn_ && character == '\n') character = nextCharacter();
  afterCarriageReturn_ = character == '\r';
  if (character == endOfFile) return character;
  if (atLineStart_) ++lineNumber_;
  atLineStart_ = character == '\n' || character == '\r';
  return atLineStart_ ? '\n' : character;
}

void LineReader::append(int character, std::string& text) const {
  if (character == 0 || text.size() == longestLine)
    throw InputError(path_ + ", line " + std::to_string(lineNumber_) + ": this is not a text file");
  text.push_back(static_cast<char>(character));
}

bool LineReader::next(std::string& line) {
  line.clear();
  int character = nextInLine();
  if (character == endOfFile) return false;
  for (; character != endOfFile && character != '\n'; character = nextInLine())
    append(character, line);
  return true;
}

bool LineReader::nextWord(std::string& word) {
  word.clear();
  for (int character = nextInLine(); character != endOfFile; character = nextInLine()) {
    if (character != ' ' && character != '\t' && character != '\n')
      append(character, word);
    else if (!word.empty())
      break;
  }
  return !word.empty();
}

std::string noLineEnd(const std::string& path) {
  return path + " has no line end after its last number; if it was cut short, that number is wrong";
}

}  // namespace RegionMG::Driver
