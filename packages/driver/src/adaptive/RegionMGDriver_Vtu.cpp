#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "RegionMGDriver_AdaptiveCase.hpp"
#include "RegionMGDriver_OutputFile.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

/// A file has a piece for every so many cells of a rank.
constexpr int cellsPerPiece = 20000;

struct CellType {
  std::uint8_t code;
  std::vector<int> nodes;  ///< In VTK's order: corners, then edges, sides and the centre.
};

CellType cellTypeFor(std::size_t nodes) {
  if (nodes == 4) return {9, {0, 1, 3, 2}};
  if (nodes == 8) return {12, {0, 1, 3, 2, 4, 5, 7, 6}};
  if (nodes == 9) return {28, {0, 2, 8, 6, 1, 5, 7, 3, 4}};
  return {29, {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7, 3,  19, 23,
               25, 21, 9, 11, 17, 15, 12, 14, 10, 16, 4, 22, 13}};
}

std::string base64(const std::string& bytes) {
  const char* digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    unsigned group = 0;
    for (std::size_t i = 0; i < count; ++i)
      group |= static_cast<unsigned>(static_cast<unsigned char>(bytes[at + i])) << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i)
      text += i > count ? '=' : digits[group >> (18 - 6 * i) & 63];
  }
  return text;
}

/// `count` values of entry(i), behind their length in bytes.
template <class T, class Entry>
std::string dataArray(const char* name, int components, int count, const Entry& entry) {
  const auto length = static_cast<std::uint32_t>(count * sizeof(T));
  std::string bytes(sizeof length + length, 0);
  std::memcpy(bytes.data(), &length, sizeof length);
  for (int i = 0; i < count; ++i) {
    const auto value = static_cast<T>(entry(i));
    std::memcpy(&bytes[sizeof length + i * sizeof(T)], &value, sizeof value);
  }
  const char* type = sizeof(T) == 8 ? "Float64" : sizeof(T) == 4 ? "Int32" : "UInt8";
  return formatted(R"(<DataArray type="%s" Name="%s" NumberOfComponents="%d" format="binary">)",
                   type, name, components) +
         base64(bytes) + "</DataArray>\n";
}

std::string piece(const Forest& forest, const NodalSolution& solution, int first, int cells,
                  int rank) {
  const int perCell = static_cast<int>(solution.positions.size() / forest.localCells());
  const CellType type = cellTypeFor(perCell);
  const int points = cells * perCell;
  const std::size_t before = static_cast<std::size_t>(first) * perCell;
  const int width = solution.components == 1 ? 1 : 3;
  const char* name = width == 1 ? "u" : "displacement";
  const auto value = [&](int i) {
    if (i % width >= solution.components) return 0.0;
    return solution.values[(before + i / width) * solution.components + i % width];
  };
  const auto position = [&](int i) { return solution.positions[before + i / 3][i % 3]; };
  const auto node = [&](int i) { return i - i % perCell + type.nodes[i % perCell]; };

  std::string text =
      formatted("<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", points, cells);
  text += formatted("<PointData %s=\"%s\">\n", width == 1 ? "Scalars" : "Vectors", name);
  text += dataArray<double>(name, width, width * points, value) + "</PointData>\n<CellData>\n";
  text += dataArray<int>("level", 1, cells, [&](int i) { return forest.cell(first + i).level; });
  text += dataArray<int>("rank", 1, cells, [&](int) { return rank; }) + "</CellData>\n<Points>\n";
  text += dataArray<double>("Points", 3, 3 * points, position) + "</Points>\n<Cells>\n";
  text += dataArray<int>("connectivity", 1, points, node);
  text += dataArray<int>("offsets", 1, cells, [&](int i) { return (i + 1) * perCell; });
  text += dataArray<std::uint8_t>("types", 1, cells, [&](int) { return type.code; });
  return text + "</Cells>\n</Piece>\n";
}

std::string opening() {
  const std::uint16_t one = 1;
  char low = 0;
  std::memcpy(&low, &one, 1);
  return formatted(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" "
      "byte_order=\"%sEndian\">\n<UnstructuredGrid>\n",
      low == 1 ? "Little" : "Big");
}

}  // namespace

void writeVtu(const std::string& path, const Forest& forest, const NodalSolution& solution,
              const Comm& comm) {
  bool opened = comm.getRank() > 0;
  bool closed = comm.getRank() + 1 < comm.getSize();
  int done = 0;
  writeInRankOrder(path, comm, [&]() -> std::string {
    if (!std::exchange(opened, true)) return opening();
    if (const int cells = std::min(cellsPerPiece, forest.localCells() - done); cells > 0)
      return piece(forest, solution, std::exchange(done, done + cells), cells, comm.getRank());
    return std::exchange(closed, true) ? "" : "</UnstructuredGrid>\n</VTKFile>\n";
  });
}

}  // namespace RegionMG::Driver
