#ifndef REGIONMG_FINDING_HPP
#define REGIONMG_FINDING_HPP

#include "RegionMG_Composite.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {

/// What a search for lattices has found. All but the pieces is the same on every rank.
struct Finding {
  std::vector<Piece> pieces;
  long long regions = 0;
  long long nodes = 0;     ///< In the pieces.
  long long isolated = 0;  ///< Those of them that are coupled to nothing, in one more region.
  bool areDisjointBlocks = false;  ///< Regions meet face to face, but have no node in common.
  std::string text;                ///< What was found, or else why nothing was.

  static Finding nothing(std::string reason) { return {{}, 0, 0, 0, false, std::move(reason)}; }
};

/// As in "64x32".
inline std::string sizeOf(const Span& span) {
  std::vector<long long> extents = {span.extent(0), span.extent(1), span.extent(2)};
  while (extents.size() > 1 && extents.back() == 1) extents.pop_back();
  return joined(extents, "x");
}

/// `periodic` has one bit per axis.
inline std::string describeLattice(const Span& span, unsigned periodic) {
  std::vector<char> axes;
  for (unsigned axis = 0; axis < 3; ++axis)
    if (((periodic >> axis) & 1U) != 0) axes.push_back("ijk"[axis]);
  return text("a lattice of ", sizeOf(span), " nodes", axes.empty() ? "" : ", periodic in ",
              joined(axes, " and "));
}

}  // namespace RegionMG::Details

#endif
