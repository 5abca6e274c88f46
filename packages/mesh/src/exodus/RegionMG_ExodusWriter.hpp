#ifndef REGIONMG_EXODUSWRITER_HPP
#define REGIONMG_EXODUSWRITER_HPP

#include <cstdint>
#include <string>
#include <vector>

#include "RegionMG_DraftFile.hpp"
#include "RegionMG_Mesh.hpp"

namespace RegionMG::Details {

/// Writes an Exodus II file a part at a time, under another name until commit(). Every call throws
/// InputError on failure.
class ExodusWriter {
 public:
  /// An Exodus block has one type, so the elements of a mesh's block are counted by type.
  static constexpr int types = 6;
  static int slotOf(const Element& element) {
    return element.block * types + static_cast<int>(element.type);
  }

  struct Plan {
    std::int64_t nodes = 0;
    std::vector<std::int64_t> elementsInSlot;
    std::vector<std::string> nodalFields;  ///< With any, each element also gets its region
    bool withSets = false;
  };

  /// `mesh` gives the dimension, the blocks' ids and names, and the sets.
  ExodusWriter(std::string path, const Mesh& mesh, const Plan& plan);
  ExodusWriter(const ExodusWriter&) = delete;
  ExodusWriter& operator=(const ExodusWriter&) = delete;
  ~ExodusWriter();

  /// Appends nodes, with the nodal fields interleaved in `values`.
  void addNodes(const std::vector<Point>& points, const std::vector<double>& values);

  struct Cell {
    int slot;
    int region;
    std::array<std::int64_t, 8> corners;  ///< Counted from zero, in the order of addNodes()
  };
  /// Appends each cell to its block, and returns its number in the file, counted from one.
  std::vector<std::int64_t> addCells(const std::vector<Cell>& cells);

  /// Writes the mesh's id maps and sets, given the number in the file of each of its elements.
  void addSets(const Mesh& mesh, const std::vector<std::int64_t>& numbers);

  void commit();

 private:
  struct Block {
    std::int64_t id = 0;
    std::int64_t elementsBefore = 0;
    std::int64_t written = 0;
  };

  void define(const Mesh& mesh, const Plan& plan);
  void defineBlocks(const Mesh& mesh, const Plan& plan);
  void defineFields(const Plan& plan);
  void require(int status, const std::string& what) const;

  std::string path_;
  DraftFile draft_;
  int file_ = -1;
  int fields_;
  std::int64_t nodesWritten_ = 0;
  std::vector<Block> blockOfSlot_;
};

}  // namespace RegionMG::Details

#endif
