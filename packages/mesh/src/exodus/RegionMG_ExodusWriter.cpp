#include "RegionMG_ExodusWriter.hpp"

#include <exodusII.h>

#include <algorithm>
#include <climits>
#include <filesystem>
#include <map>
#include <numeric>
#include <utility>

#include "RegionMG_Error.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {
namespace {

constexpr int timeStep = 1;

const Topology& topologyOfSlot(int slot) {
  return topologyOf(static_cast<ElementType>(slot % ExodusWriter::types));
}

/// The library takes lists of names as mutable C strings.
std::vector<char*> pointersTo(std::vector<std::string>& names) {
  std::vector<char*> pointers;
  pointers.reserve(names.size());
  for (std::string& name : names) pointers.push_back(name.data());
  return pointers;
}

/// Whether an id needs 64 bits. A block of several types takes further ids after the largest.
bool hasWideIds(const Mesh& mesh, const ExodusWriter::Plan& plan) {
  const auto isWide = [](long long id) { return id > INT_MAX || id < INT_MIN; };
  const auto anyWide = [&](const auto& items, long long room) {
    return std::any_of(items.begin(), items.end(),
                       [&](const auto& item) { return isWide(item.id) || isWide(item.id + room); });
  };
  if (anyWide(mesh.blocks, static_cast<long long>(plan.elementsInSlot.size()))) return true;
  return plan.withSets && (anyWide(mesh.nodeSets, 0) || anyWide(mesh.sideSets, 0) ||
                           std::any_of(mesh.nodeIds.begin(), mesh.nodeIds.end(), isWide) ||
                           std::any_of(mesh.elementIds.begin(), mesh.elementIds.end(), isWide));
}

}  // namespace

ExodusWriter::ExodusWriter(std::string path, const Mesh& mesh, const Plan& plan)
    : path_(std::move(path)), draft_(path_), fields_(static_cast<int>(plan.nodalFields.size())) {
  std::error_code error;
  if (std::filesystem::exists(path_, error) && !std::filesystem::is_regular_file(path_, error))
    throw InputError(path_ + ": cannot write a mesh here: this is not a plain file");
  try {
    define(mesh, plan);
  } catch (...) {
    if (file_ >= 0) ex_close(file_);
    throw;
  }
}

ExodusWriter::~ExodusWriter() {
  if (file_ >= 0) ex_close(file_);
}

void ExodusWriter::require(int status, const std::string& what) const {
  if (status < 0) throw InputError(path_ + ": cannot write " + what);
}

void ExodusWriter::define(const Mesh& mesh, const Plan& plan) {
  const auto& slots = plan.elementsInSlot;
  const std::int64_t elements = std::accumulate(slots.begin(), slots.end(), std::int64_t{0});
  const auto blocks = std::count_if(slots.begin(), slots.end(), [](auto n) { return n > 0; });

  // The 64-bit offset form is the one that every reader opens, but it holds only 4 GB a variable.
  const bool huge = std::max(plan.nodes, elements) > INT_MAX / 16 || hasWideIds(mesh, plan);
  const int form = huge ? EX_NETCDF4 | EX_ALL_INT64_DB : EX_LARGE_MODEL;
  int memoryWord = sizeof(double), fileWord = sizeof(double);
  file_ = ex_create(draft_.name().c_str(), EX_CLOBBER | EX_ALL_INT64_API | form, &memoryWord,
                    &fileWord);
  require(file_, "the file; check that its folder exists and is writable");
  ex_set_max_name_length(file_, 255);
  require(ex_put_init(file_, "RegionMG", mesh.dimension, plan.nodes, elements, blocks,
                      plan.withSets ? static_cast<std::int64_t>(mesh.nodeSets.size()) : 0,
                      plan.withSets ? static_cast<std::int64_t>(mesh.sideSets.size()) : 0),
          "the header");
  std::vector<std::string> axes = {"x", "y", "z"};
  require(ex_put_coord_names(file_, pointersTo(axes).data()), "the names of the axes");
  defineBlocks(mesh, plan);
  if (fields_ > 0) defineFields(plan);
}

void ExodusWriter::defineBlocks(const Mesh& mesh, const Plan& plan) {
  long long lastId = 0;
  for (const ElementBlock& block : mesh.blocks) lastId = std::max(lastId, block.id);
  blockOfSlot_.resize(plan.elementsInSlot.size());
  std::int64_t before = 0;
  int previous = -1;
  for (int slot = 0; slot < static_cast<int>(blockOfSlot_.size()); ++slot) {
    const std::int64_t count = plan.elementsInSlot[slot];
    if (count == 0) continue;
    const ElementBlock& block = mesh.blocks[slot / types];
    const Topology& topology = topologyOfSlot(slot);
    const bool repeated = std::exchange(previous, slot / types) == slot / types;
    const std::int64_t id = repeated ? ++lastId : block.id;
    const std::string label = "block " + std::to_string(id);
    require(ex_put_block(file_, EX_ELEM_BLOCK, id, topology.name, count, topology.corners, 0, 0, 0),
            label);
    const std::string name = repeated ? block.name + "_" + topology.name : block.name;
    if (!block.name.empty()) require(ex_put_name(file_, EX_ELEM_BLOCK, id, name.c_str()), label);
    blockOfSlot_[slot] = {id, before, 0};
    before += count;
  }
}

void ExodusWriter::defineFields(const Plan& plan) {
  const auto declare = [&](ex_entity_type kind, std::vector<std::string> names) {
    const int count = static_cast<int>(names.size());
    require(ex_put_variable_param(file_, kind, count), "the fields");
    require(ex_put_variable_names(file_, kind, count, pointersTo(names).data()), "the fields");
  };
  declare(EX_NODAL, plan.nodalFields);
  declare(EX_ELEM_BLOCK, {"region"});
  const auto& slots = plan.elementsInSlot;
  std::vector<int> present(std::count_if(slots.begin(), slots.end(), [](auto n) { return n > 0; }),
                           1);
  require(
      ex_put_truth_table(file_, EX_ELEM_BLOCK, static_cast<int>(present.size()), 1, present.data()),
      "the fields");
  const double time = 0;
  require(ex_put_time(file_, timeStep, &time), "the time");
}

void ExodusWriter::addNodes(const std::vector<Point>& points, const std::vector<double>& values) {
  const auto count = static_cast<std::int64_t>(points.size());
  if (count == 0) return;
  std::array<std::vector<double>, 3> columns;
  for (int x = 0; x < 3; ++x)
    for (const Point& point : points) columns[x].push_back(point[x]);
  require(ex_put_partial_coord(file_, nodesWritten_ + 1, count, columns[0].data(),
                               columns[1].data(), columns[2].data()),
          "the coordinates");
  std::vector<double>& column = columns[0];
  for (int field = 0; field < fields_; ++field) {
    for (std::int64_t node = 0; node < count; ++node) column[node] = values[node * fields_ + field];
    require(ex_put_partial_var(file_, timeStep, EX_NODAL, field + 1, 1, nodesWritten_ + 1, count,
                               column.data()),
            "the solution");
  }
  nodesWritten_ += count;
}

std::vector<std::int64_t> ExodusWriter::addCells(const std::vector<Cell>& cells) {
  std::map<int, std::vector<std::size_t>> members;
  for (std::size_t n = 0; n < cells.size(); ++n) members[cells[n].slot].push_back(n);
  std::vector<std::int64_t> numbers(cells.size());
  for (const auto& [slot, indices] : members) {
    Block& block = blockOfSlot_[slot];
    const std::int64_t first = block.written + 1, count = static_cast<std::int64_t>(indices.size());
    const int corners = topologyOfSlot(slot).corners;
    std::vector<std::int64_t> connectivity;
    std::vector<double> regions;
    for (const std::size_t n : indices) {
      for (int c = 0; c < corners; ++c) connectivity.push_back(cells[n].corners[c] + 1);
      regions.push_back(cells[n].region);
      numbers[n] = block.elementsBefore + ++block.written;
    }
#if EX_API_VERS_NODOT >= 710
    const int status = ex_put_partial_conn(file_, EX_ELEM_BLOCK, block.id, first, count,
                                           connectivity.data(), nullptr, nullptr);
#else
    const int status = ex_put_partial_elem_conn(file_, block.id, first, count, connectivity.data());
#endif
    require(status, "the connectivity");
    if (fields_ > 0)
      require(ex_put_partial_var(file_, timeStep, EX_ELEM_BLOCK, 1, block.id, first, count,
                                 regions.data()),
              "the regions");
  }
  return numbers;
}

void ExodusWriter::addSets(const Mesh& mesh, const std::vector<std::int64_t>& numbers) {
  if (!mesh.nodeIds.empty())
    require(ex_put_id_map(file_, EX_NODE_MAP, mesh.nodeIds.data()), "the node map");
  using Integers = std::vector<std::int64_t>;
  if (!mesh.elementIds.empty()) {
    Integers ids(numbers.size());
    for (std::size_t e = 0; e < ids.size(); ++e) ids[numbers[e] - 1] = mesh.elementIds[e];
    require(ex_put_id_map(file_, EX_ELEM_MAP, ids.data()), "the element map");
  }
  const auto put = [&](ex_entity_type kind, const auto& set, Integers entries, Integers sides) {
    const std::string label = "set " + std::to_string(set.id);
    require(ex_put_set_param(file_, kind, set.id, static_cast<std::int64_t>(entries.size()), 0),
            label);
    if (!entries.empty())
      require(
          ex_put_set(file_, kind, set.id, entries.data(), sides.empty() ? nullptr : sides.data()),
          label);
  };
  const auto putNames = [&](ex_entity_type kind, const auto& sets) {
    std::vector<std::string> names;
    names.reserve(sets.size());
    for (const auto& set : sets) names.push_back(set.name);
    if (!names.empty()) require(ex_put_names(file_, kind, pointersTo(names).data()), "the sets");
  };
  for (const NodeSet& set : mesh.nodeSets) {
    Integers nodes;
    for (const int node : set.nodes) nodes.push_back(node + 1);
    put(EX_NODE_SET, set, std::move(nodes), {});
  }
  for (const SideSet& set : mesh.sideSets) {
    Integers elements, sides;
    for (const auto& [element, side] : set.sides) {
      elements.push_back(numbers[element]);
      sides.push_back(side + 1);
    }
    put(EX_SIDE_SET, set, std::move(elements), std::move(sides));
  }
  putNames(EX_NODE_SET, mesh.nodeSets);
  putNames(EX_SIDE_SET, mesh.sideSets);
}

void ExodusWriter::commit() {
  require(ex_close(std::exchange(file_, -1)), "the end of the file");
  draft_.commit();
}

}  // namespace RegionMG::Details
