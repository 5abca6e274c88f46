#include <algorithm>
#include <numeric>
#include <optional>

#include "RegionMG_Error.hpp"
#include "RegionMG_Exodus.hpp"
#include "RegionMG_ExodusWriter.hpp"
#include "RegionMG_MeshRanks.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using Cell = ExodusWriter::Cell;

std::vector<std::int64_t> countBySlot(const Mesh& mesh, const std::vector<Cell>& cells) {
  std::vector<std::int64_t> counts(mesh.blocks.size() * ExodusWriter::types, 0);
  for (const Cell& cell : cells) ++counts[cell.slot];
  return counts;
}

/// Writes the mesh in its own numbering, with its sets.
void writeWhole(const std::string& path, const Mesh& mesh, const std::vector<std::string>& fields,
                const std::vector<double>& values, const std::vector<int>& regions) {
  std::vector<Cell> cells;
  cells.reserve(mesh.elements.size());
  for (const Element& element : mesh.elements) {
    Cell cell{ExodusWriter::slotOf(element), regions.empty() ? 0 : regions[cells.size()], {}};
    std::copy(element.corners.begin(), element.corners.end(), cell.corners.begin());
    cells.push_back(cell);
  }
  const auto nodes = static_cast<std::int64_t>(mesh.points.size());
  ExodusWriter writer(path, mesh, {nodes, countBySlot(mesh, cells), fields, true});
  writer.addNodes(mesh.points, values);
  writer.addSets(mesh, writer.addCells(cells));
  writer.commit();
}

/// The solution at the points of the unrefined mesh, on rank 0.
std::vector<double> gatherAtVertices(const MeshPart& part, const std::vector<double>& values,
                                     std::size_t fields, const MeshRanks& ranks) {
  std::vector<std::vector<std::pair<std::size_t, double>>> entries(ranks.size());
  for (std::size_t vertex = 0; vertex < part.nodeOfVertex.size(); ++vertex)
    for (std::size_t field = 0; part.nodeOfVertex[vertex] >= 0 && field < fields; ++field)
      entries[0].emplace_back(vertex * fields + field,
                              values[part.nodeOfVertex[vertex] * fields + field]);
  std::vector<double> gathered(ranks.rank() == 0 ? part.nodeOfVertex.size() * fields : 0);
  for (const auto& received : ranks.exchange(entries))
    for (const auto& [place, value] : received) gathered[place] = value;
  return gathered;
}

/// Rank 0 writes one rank's part at a time, so it never holds the refined mesh.
void writeInTurns(const std::string& path, const Mesh& mesh, const MeshPart& part,
                  const std::vector<std::string>& fields, const std::vector<double>& values,
                  const MeshRanks& ranks) {
  std::vector<Cell> cells;
  cells.reserve(part.parents.size());
  for (const int parent : part.parents) {
    const Element& own = part.cells[cells.size()];
    Cell& cell =
        cells.emplace_back(Cell{ExodusWriter::slotOf(own), part.regionOfElement[parent], {}});
    for (int c = 0; c < 8; ++c) cell.corners[c] = part.globalId(own.corners[c]);
  }
  ExodusWriter::Plan plan{part.globalNodes, countBySlot(mesh, cells), fields, false};
  for (std::int64_t& count : plan.elementsInSlot) count = ranks.sum(count);

  std::optional<ExodusWriter> writer;
  const auto onRoot = [&](const auto& work) {
    ranks.together([&] {
      if (ranks.rank() == 0) work();
    });
  };
  onRoot([&] { writer.emplace(path, mesh, plan); });
  const std::vector<Point> points(part.points.begin(), part.points.begin() + part.ownedNodes);
  for (int turn = 0; turn < ranks.size(); ++turn) {
    const std::vector<Point> theirPoints = ranks.sendToRoot(turn, points);
    const std::vector<double> theirValues = ranks.sendToRoot(turn, values);
    const std::vector<Cell> theirCells = ranks.sendToRoot(turn, cells);
    onRoot([&] {
      writer->addNodes(theirPoints, theirValues);
      writer->addCells(theirCells);
    });
  }
  onRoot([&] { writer->commit(); });
}

}  // namespace

void writeExodus(const std::string& path, const Mesh& mesh) {
  validateMesh(mesh);
  writeWhole(path, mesh, {}, {}, {});
}

void requireWritableSolution(const std::string& path, const Mesh& mesh, const MeshPart& part,
                             const Teuchos::Comm<int>& comm) {
  // The unrefined mesh has every id and name that the output will have.
  MeshRanks(comm).together([&] {
    if (comm.getRank() != 0) return;
    ExodusWriter::Plan plan{static_cast<std::int64_t>(mesh.points.size()),
                            countBySlot(mesh, {}),
                            {"u"},
                            part.refinements == 0};
    for (const Element& element : mesh.elements)
      ++plan.elementsInSlot[ExodusWriter::slotOf(element)];
    ExodusWriter trial(path, mesh, plan);
    std::vector<std::int64_t> numbers(mesh.elements.size());
    std::iota(numbers.begin(), numbers.end(), 1);
    if (plan.withSets) trial.addSets(mesh, numbers);
  });
}

void writeSolution(const std::string& path, const Mesh& mesh, const MeshPart& part,
                   const std::vector<double>& values, const Teuchos::Comm<int>& comm) {
  const MeshRanks ranks(comm);
  std::vector<std::string> fields = {"displacement_x", "displacement_y", "displacement_z"};
  fields.resize(part.dimension);
  if (ranks.sum(static_cast<long long>(values.size())) == part.globalNodes) fields = {"u"};
  ranks.together([&] {
    if (values.size() != fields.size() * part.ownedNodes)
      throw InputError("the solution has " + std::to_string(values.size()) + " values for " +
                       std::to_string(part.ownedNodes) +
                       " nodes; it needs one per node, or one per node and dimension");
  });
  if (part.refinements > 0) return writeInTurns(path, mesh, part, fields, values, ranks);

  const std::vector<double> gathered = gatherAtVertices(part, values, fields.size(), ranks);
  ranks.together([&] {
    if (ranks.rank() == 0) writeWhole(path, mesh, fields, gathered, part.regionOfElement);
  });
}

}  // namespace RegionMG
