#include "RegionMG_ExodusFile.hpp"

#include <exodusII.h>

#include <algorithm>
#include <cctype>
#include <climits>
#include <cstdint>
#include <map>
#include <optional>

#include "RegionMG_Error.hpp"
#include "RegionMG_MeshRanks.hpp"
#include "RegionMG_NetcdfCheck.hpp"
#include "RegionMG_Topology.hpp"

namespace RegionMG::Details {
namespace {

using std::to_string;
using Integers = std::vector<std::int64_t>;

void require(int status, const std::string& what) {
  if (status < 0) throw InputError("the Exodus library cannot read " + what);
}

/// Counts from zero. A number too large for an int stays out of every range.
int fromOne(std::int64_t number) {
  return static_cast<int>(std::clamp<std::int64_t>(number, INT_MIN + 1, INT_MAX) - 1);
}

std::string upperCase(std::string text) {
  for (char& c : text) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return text;
}

/// Exodus names a type by its first three letters, in any case, and gives its order by the count
/// of its nodes. A shell gets the letters of its shape.
std::string familyOf(const std::string& name, std::int64_t nodes, int dimension) {
  std::string family = upperCase(name).substr(0, 3);
  if (family != "SHE") return family;
  if (nodes == 2 || (nodes == 3 && dimension == 2)) return "BAR";
  return nodes == 3 || nodes == 6 || nodes == 7 ? "TRI" : "QUA";
}

/// The dimension of points and lines, which have no ElementType, or nothing.
std::optional<int> dimensionBelowTwo(const std::string& family) {
  for (const char* point : {"SPH", "CIR", "PAR", "POI", "NOD"})
    if (family == point) return 0;
  for (const char* line : {"BAR", "BEA", "TRU", "ROD", "EDG", "LIN", "SPR"})
    if (family == line) return 1;
  return std::nullopt;
}

ElementType typeOf(const std::string& family, const std::string& name, std::int64_t nodes,
                   const std::string& block) {
  static const std::map<std::string, std::pair<ElementType, std::vector<int>>> known = {
      {"TRI", {ElementType::Tri3, {3, 4, 6, 7}}},
      {"QUA", {ElementType::Quad4, {4, 5, 8, 9, 12, 16}}},
      {"TET", {ElementType::Tet4, {4, 5, 8, 10, 11, 14, 15, 16, 40}}},
      {"PYR", {ElementType::Pyramid5, {5, 13, 14, 18, 19}}},
      {"WED", {ElementType::Wedge6, {6, 12, 15, 16, 18, 20, 21, 24, 52}}},
      {"HEX", {ElementType::Hex8, {8, 9, 16, 20, 27, 32, 64}}}};
  if (const auto found = known.find(family); found != known.end()) {
    const auto& [type, counts] = found->second;
    if (std::find(counts.begin(), counts.end(), nodes) != counts.end()) return type;
  }
  throw InputError(block + " has elements of type \"" + name + "\" with " + to_string(nodes) +
                   " nodes; the supported types are TRI3, QUAD4, TET4, PYRAMID5, WEDGE6, HEX8 " +
                   "and their higher orders");
}

class Reader {
 public:
  explicit Reader(const std::string& path) {
    requireCompleteNetcdf(path);
    int memoryWord = sizeof(double), fileWord = 0;
    float version = 0;
    file_ = ex_open(path.c_str(), EX_READ | EX_ALL_INT64_API, &memoryWord, &fileWord, &version);
    if (file_ < 0) throw InputError("this is a netCDF file, but not an Exodus II file");
    ex_set_max_name_length(file_, longestName);
  }
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  ~Reader() { ex_close(file_); }

  StoredMesh read() {
    ex_init_params sizes{};
    require(ex_get_init_ext(file_, &sizes), "the sizes of the mesh");
    if (sizes.num_dim != 2 && sizes.num_dim != 3)
      throw InputError("the mesh has " + to_string(sizes.num_dim) + " dimensions, not 2 or 3");
    mesh_.dimension = static_cast<int>(sizes.num_dim);
    requireRoom(sizes.num_nodes, 7, "nodes");
    requireRoom(sizes.num_elem, 6, "elements");

    readNodes(sizes.num_nodes);
    for (const std::int64_t id : idsOf(EX_ELEM_BLOCK, sizes.num_elem_blk)) readBlock(id);
    if (static_cast<std::int64_t>(mesh_.elements.size()) != sizes.num_elem)
      throw InputError("the header promises " + to_string(sizes.num_elem) +
                       " elements, but the blocks hold " + to_string(mesh_.elements.size()));
    mesh_.elementIds.resize(mesh_.elements.size());
    if (!mesh_.elements.empty())
      require(ex_get_id_map(file_, EX_ELEM_MAP, mesh_.elementIds.data()), "the element map");
    for (const std::int64_t id : idsOf(EX_NODE_SET, sizes.num_node_sets)) {
      NodeSet& set = mesh_.nodeSets.emplace_back(NodeSet{id, nameOf(EX_NODE_SET, id), {}});
      for (const std::int64_t node : readSet(EX_NODE_SET, id).first)
        set.nodes.push_back(fromOne(node));
    }
    for (const std::int64_t id : idsOf(EX_SIDE_SET, sizes.num_side_sets)) {
      SideSet& set = mesh_.sideSets.emplace_back(SideSet{id, nameOf(EX_SIDE_SET, id), {}});
      const auto [elements, sides] = readSet(EX_SIDE_SET, id);
      for (std::size_t n = 0; n < elements.size(); ++n)
        set.sides.push_back({fromOne(elements[n]), fromOne(sides[n])});
    }
    return {std::move(mesh_), std::move(typeOfBlock_)};
  }

 private:
  static constexpr int longestName = 255;

  /// A netCDF-4 file may be compressed, so only the memory bounds what its header can promise.
  static void requireRoom(std::int64_t count, double wordsEach, const std::string& what) {
    const std::string promise = "the header promises " + to_string(count) + " " + what;
    if (count < 0 || count >= INT_MAX) throw InputError(promise + ", more than can be indexed");
    requireLocalMemory(8 * wordsEach * static_cast<double>(count), promise + ", which");
  }

  Integers idsOf(ex_entity_type kind, std::int64_t count) const {
    requireRoom(count, 16, "blocks or sets");
    Integers ids(count);
    if (count > 0) require(ex_get_ids(file_, kind, ids.data()), "the ids of the blocks or sets");
    return ids;
  }

  std::string nameOf(ex_entity_type kind, std::int64_t id) const {
    std::array<char, longestName + 1> name{};
    return ex_get_name(file_, kind, id, name.data()) < 0 ? "" : name.data();
  }

  void readNodes(std::int64_t count) {
    if (count == 0) return;
    std::vector<double> x(count), y(count), z(count);
    require(ex_get_coord(file_, x.data(), y.data(), mesh_.dimension == 3 ? z.data() : nullptr),
            "the coordinates");
    mesh_.points.reserve(count);
    for (std::int64_t n = 0; n < count; ++n) mesh_.points.push_back({x[n], y[n], z[n]});
    mesh_.nodeIds.resize(count);
    require(ex_get_id_map(file_, EX_NODE_MAP, mesh_.nodeIds.data()), "the node map");
  }

  void readBlock(std::int64_t id) {
    const std::string label = "block " + to_string(id);
    ex_block block{};
    block.id = id;
    block.type = EX_ELEM_BLOCK;
    require(ex_get_block_param(file_, &block), label);
    const int index = static_cast<int>(mesh_.blocks.size());
    mesh_.blocks.push_back({id, nameOf(EX_ELEM_BLOCK, id)});
    if (block.num_entry == 0) return;

    const std::int64_t nodes = block.num_nodes_per_entry;
    const std::string family = familyOf(block.topology, nodes, mesh_.dimension);
    if (const auto dimension = dimensionBelowTwo(family)) {
      requireRoom(block.num_entry, 5, "elements in " + label);
      typeOfBlock_[id] = {block.topology, *dimension, false};
      mesh_.elements.insert(mesh_.elements.end(), block.num_entry, {ElementType::Tri3, index, {}});
      return;
    }
    const ElementType type = typeOf(family, block.topology, nodes, label);
    typeOfBlock_[id] = {block.topology, topologyOf(type).dimension,
                        upperCase(block.topology).find("SHELL") != std::string::npos};
    const int corners = topologyOf(type).corners;
    if (nodes > corners)
      mesh_.notices.push_back(label + " has " + block.topology + " elements of " +
                              to_string(nodes) + " nodes; only their " + to_string(corners) +
                              " corners are used");
    requireRoom(block.num_entry, static_cast<double>(nodes + 5), "elements in " + label);
    Integers connectivity(block.num_entry * nodes);
    require(ex_get_conn(file_, EX_ELEM_BLOCK, id, connectivity.data(), nullptr, nullptr),
            "the connectivity of " + label);
    for (std::int64_t e = 0; e < block.num_entry; ++e) {
      Element& element = mesh_.elements.emplace_back(Element{type, index, {}});
      std::transform(&connectivity[e * nodes], &connectivity[e * nodes] + corners,
                     element.corners.begin(), fromOne);
    }
  }

  /// The nodes of a node set, or the elements and sides of a side set.
  std::pair<Integers, Integers> readSet(ex_entity_type kind, std::int64_t id) const {
    const std::string label = (kind == EX_NODE_SET ? "node set " : "side set ") + to_string(id);
    std::int64_t count = 0, factors = 0;
    require(ex_get_set_param(file_, kind, id, &count, &factors), label);
    requireRoom(count, 3, "entries in " + label);
    Integers entries(count), sides(kind == EX_SIDE_SET ? count : 0);
    if (count > 0)
      require(ex_get_set(file_, kind, id, entries.data(), sides.empty() ? nullptr : sides.data()),
              label);
    return {std::move(entries), std::move(sides)};
  }

  int file_ = -1;
  Mesh mesh_;
  std::map<long long, StoredType> typeOfBlock_;
};

}  // namespace

StoredMesh readExodusFile(const std::string& path) { return Reader(path).read(); }

}  // namespace RegionMG::Details
