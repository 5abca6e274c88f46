#include "RegionMGDriver_FieldReader.hpp"

#include <cctype>
#include <string_view>

namespace RegionMG::Driver {
namespace {

constexpr std::size_t mostFields = 1024;

bool isSeparator(char letter) {
  return letter == ',' || letter == ';' || letter == '"' || letter == '\'';
}

bool isDigit(char letter) { return std::isdigit(static_cast<unsigned char>(letter)) != 0; }

void split(std::string_view text, std::vector<std::string>& fields) {
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    if (at < text.size() && !isSeparator(text[at])) continue;
    if (at > start) fields.emplace_back(text.substr(start, at - start));
    start = at + 1;
  }
}

/// Where a comment starts in a word, or its size.
std::size_t commentIn(std::string_view word) {
  for (std::size_t at = 0; at < word.size(); ++at) {
    const char letter = word[at];
    if (letter == '#' || letter == '%' || letter == '!') return at;
    if ((letter == '-' || letter == '/') && at + 1 < word.size() && word[at + 1] == letter)
      return at;
  }
  return word.size();
}

bool hasCommaBetweenDigits(std::string_view word) {
  for (std::size_t at = 1; at + 1 < word.size(); ++at)
    if (word[at] == ',' && isDigit(word[at - 1]) && isDigit(word[at + 1])) return true;
  return false;
}

}  // namespace

FieldReader::FieldReader(const std::string& path)
    : reader_(path), hasWord_(reader_.nextWord(word_)) {}

void FieldReader::add(std::string_view word, Line& line) {
  std::string_view data = word.substr(0, commentedLine_ == line.number ? 0 : commentIn(word));
  std::string_view comment = word.substr(data.size());
  if (!data.empty() && (data.front() == '/' || data.back() == '/')) {
    data = data.substr(0, data.front() == '/' ? 0 : data.size() - 1);
    line.endsRecord = true;
  }
  split(data, line.fields);
  if (data.size() == word.size()) return;
  commentedLine_ = line.number;
  while (!comment.empty() && std::string_view("#%!-/").find(comment[0]) != std::string_view::npos)
    comment.remove_prefix(1);
  if (line.comment.size() < mostFields) split(comment, line.comment);
}

bool FieldReader::next(Line& line) {
  if (!hasWord_) return false;
  line.number = reader_.lineNumber();
  line.fields.clear();
  line.comment.clear();
  line.endsRecord = false;
  std::string withComma;
  bool otherSeparators = false, afterDigit = false;
  for (; hasWord_ && reader_.lineNumber() == line.number && line.fields.size() < mostFields;
       hasWord_ = reader_.nextWord(word_)) {
    const std::size_t before = line.fields.size();
    add(word_, line);
    if (line.fields.size() == before) continue;
    if (withComma.empty() && hasCommaBetweenDigits(word_)) withComma = word_;
    otherSeparators =
        otherSeparators || (afterDigit && isDigit(word_[0])) || word_.find(';') != word_.npos;
    afterDigit = isDigit(word_.back());
  }
  line.decimalComma = otherSeparators ? withComma : "";
  return true;
}

}  // namespace RegionMG::Driver
