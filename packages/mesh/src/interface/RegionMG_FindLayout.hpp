#ifndef REGIONMG_FINDLAYOUT_HPP
#define REGIONMG_FINDLAYOUT_HPP

#include <Teuchos_Comm.hpp>
#include <vector>

#include "RegionMG_Mesh.hpp"
#include "RegionMG_RegionLayout.hpp"

namespace RegionMG {

/// Elements of one type.
template <class GlobalOrdinal>
struct Connectivity {
  ElementType type;
  std::vector<GlobalOrdinal> nodes;  ///< Node ids, element by element, corners in Exodus order
};

namespace Details {

RegionLayout<long long> findRegionLayout(const std::vector<Connectivity<long long>>& elements,
                                         const Teuchos::Comm<int>& comm);

template <class To, class From>
RegionLayout<To> convertLayout(const RegionLayout<From>& layout) {
  RegionLayout<To> converted;
  for (const auto& box : layout.boxes())
    converted.addBox(box.region, box.lower, box.upper, {box.nodes.begin(), box.nodes.end()});
  for (const auto& rest : layout.unstructured())
    converted.addUnstructured(rest.region, {rest.nodes.begin(), rest.nodes.end()});
  return converted;
}

}  // namespace Details

/// Finds the lattices of a first-order mesh from its connectivity alone. Each rank passes the
/// elements it owns, without ghosts, with node ids as RegionLayout counts them. Every lattice
/// becomes a region, and what is left on all ranks becomes the last one. Collective; throws
/// InputError.
template <class GlobalOrdinal>
RegionLayout<GlobalOrdinal> findRegionLayout(
    const std::vector<Connectivity<GlobalOrdinal>>& elements, const Teuchos::Comm<int>& comm) {
  std::vector<Connectivity<long long>> wide;
  wide.reserve(elements.size());
  for (const auto& group : elements)
    wide.push_back({group.type, {group.nodes.begin(), group.nodes.end()}});
  return Details::convertLayout<GlobalOrdinal>(Details::findRegionLayout(wide, comm));
}

}  // namespace RegionMG

#endif
