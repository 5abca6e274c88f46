#ifndef REGIONMGDRIVER_TENSORELEMENTS_HPP
#define REGIONMGDRIVER_TENSORELEMENTS_HPP

#include <functional>

#include "RegionMGDriver_Gallery.hpp"

namespace RegionMG::Driver {

/// Lagrange elements for -div(k grad u) on a lattice of equal bricks.
struct TensorElements {
  std::function<double(const Index& element)> conductivity;
  int degree = 1;  ///< 1 or 2.
  Position widths = {1, 1, 1};
  /// Whether the nodes with i = 0 are held. They keep their rows, with only the diagonal, and lose
  /// their columns. Nothing flows through the rest of the boundary.
  bool heldAtLeft = false;
};

/// The system on these nodes, in the request's regions. b is randomVector. Collective; throws
/// InputError.
System assembleElements(const TensorElements& problem, const Lattice& nodes,
                        const ProblemRequest& request, const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
