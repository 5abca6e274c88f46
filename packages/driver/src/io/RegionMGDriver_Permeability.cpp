#include "RegionMGDriver_Permeability.hpp"

#include "RegionMGDriver_LineReader.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

// The product of two conductivities must not overflow or vanish.
constexpr double smallest = 1e-100;
constexpr double largest = 1e100;

}  // namespace

std::vector<std::array<double, 3>> readPermeability(const std::string& path, const Lattice& lattice,
                                                    const Range& kept) {
  LineReader reader(path);
  const auto wrongCount = [&](const std::string& found) {
    return InputError(formatted(
        "%s %s, but kx, ky and kz of %dx%dx%d cells are %.0f values; --size gives the file's cells",
        path.c_str(), found.c_str(), lattice.extents[0], lattice.extents[1], lattice.extents[2],
        3 * lattice.nodeCount()));
  };
  const auto badValue = [&](const std::string& word, const char* fault) {
    return InputError(formatted("%s, line %lld: %s %s", path.c_str(), reader.lineNumber(),
                                inQuotes(word).c_str(), fault));
  };

  // It grows with what the file really holds, whatever size was asked for.
  std::vector<std::array<double, 3>> values;
  std::string word;
  long long count = 0;
  for (int axis = 0; axis < 3; ++axis) {
    lattice.all().forEach([&](const Index& cell) {
      if (!reader.nextWord(word))
        throw wrongCount(count == 0 ? "is empty" : formatted("ends after %lld values", count));
      ++count;
      const auto value = parseReal(word);
      if (!value) throw badValue(word, "is not a number");
      if (!(*value >= smallest && *value <= largest))
        throw badValue(word, "is no permeability: it must lie between 1e-100 and 1e100");
      if (!kept.contains(cell)) return;
      if (axis == 0) values.emplace_back();
      values[kept.offset(cell)][axis] = *value;
    });
  }
  if (reader.nextWord(word))
    throw wrongCount(formatted("goes on at line %lld", reader.lineNumber()));
  return values;
}

}  // namespace RegionMG::Driver
