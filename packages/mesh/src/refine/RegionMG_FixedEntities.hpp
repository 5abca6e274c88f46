#ifndef REGIONMG_FIXEDENTITIES_HPP
#define REGIONMG_FIXEDENTITIES_HPP

#include <string>
#include <unordered_set>
#include <vector>

#include "RegionMG_Subdivision.hpp"

namespace RegionMG::Details {

/// The vertices, edges, faces and elements of the unrefined mesh on which every node is fixed.
class FixedEntities {
 public:
  /// Takes node and side sets by name or id, or the whole outer boundary if there are none. Throws
  /// InputError for a set that the mesh lacks, or if nothing is fixed.
  FixedEntities(const Mesh& mesh, const Neighbours& neighbours,
                const std::vector<std::string>& sets);

  bool contains(const Entity& entity) const {
    if (entity[0] >= 0 && !vertices_[entity[0]]) return false;
    return entities_.count(entity) != 0;
  }

  const std::vector<bool>& vertices() const { return vertices_; }

 private:
  /// Adds a side with its edges and vertices.
  void addSide(const std::vector<int>& nodes);
  void addVertex(int node);
  void addNodeSet(const Mesh& mesh, const Neighbours& neighbours, const NodeSet& set);

  std::vector<bool> vertices_;
  std::unordered_set<Entity, KeyHash> entities_;
};

}  // namespace RegionMG::Details

#endif
