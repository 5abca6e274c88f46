#ifndef REGIONMG_UNKNOWNS_HPP
#define REGIONMG_UNKNOWNS_HPP

namespace RegionMG::Details {

/// Unknown c of node n is row n * equations + c, or row c * nodes + n.
enum class Ordering { Auto, Node, Component };

/// How the rows form nodes.
struct Unknowns {
  int equations;
  Ordering ordering;
};

}  // namespace RegionMG::Details

#endif
