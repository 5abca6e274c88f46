#include "RegionMGDriver_TensorElements.hpp"

#include <algorithm>

#include "RegionMGDriver_LatticeSystem.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

/// ∫ φa' φb' and ∫ φa φb over the unit interval, as fractions, so that sums cancel exactly.
struct Interval {
  int stiffness[3][3];
  double stiffnessDenominator;
  int mass[3][3];
  double massDenominator;
};

constexpr Interval linear = {{{1, -1}, {-1, 1}}, 1, {{2, 1}, {1, 2}}, 6};
constexpr Interval quadratic = {
    {{7, -8, 1}, {-8, 16, -8}, {1, -8, 7}}, 3, {{4, 2, -1}, {2, 16, 2}, {-1, 2, 4}}, 30};

class ElementRows {
 public:
  ElementRows(const TensorElements& problem, const Lattice& nodes)
      : problem_(problem), nodes_(nodes), local_(nodesOf({{0, 0, 0}, {0, 0, 0}})) {
    local_.forEach([&](const Index& a) {
      local_.forEach([&](const Index& b) { matrix_.push_back(stiffness(a, b)); });
    });
  }

  void operator()(const Range& owned, LocalRows& rows) const {
    const Range elements = elementsAt(owned);
    std::vector<double> conductivity;
    conductivity.reserve(elements.size());
    elements.forEach([&](const Index& at) { conductivity.push_back(problem_.conductivity(at)); });

    std::vector<double> row;
    owned.forEach([&](const Index& node) {
      const Range patch = elementsAt({node, node});
      const Range around = nodesOf(patch);
      row.assign(around.size(), 0);
      patch.forEach([&](const Index& element) {
        const Range own = nodesOf({element, element});
        const double k = conductivity[elements.offset(element)];
        auto entry = matrix_.begin() + own.offset(node) * local_.size();
        own.forEach([&](const Index& at) { row[around.offset(at)] += k * *entry++; });
      });
      around.forEach([&](const Index& at) {
        const bool held = problem_.heldAtLeft && (node[0] == 0 || at[0] == 0);
        if (!held || at == node) rows.add(nodes_.node(at), row[around.offset(at)]);
      });
      rows.endRow(nodes_.node(node));
    });
  }

 private:
  /// ∫ ∇φa · ∇φb: for each axis, the stiffness along it times the masses along the others.
  double stiffness(const Index& a, const Index& b) const {
    const Interval& interval = problem_.degree == 1 ? linear : quadratic;
    double sum = 0;
    double denominator = interval.stiffnessDenominator;
    for (int axis = 0; axis < nodes_.dimensions; ++axis) {
      double term = interval.stiffness[a[axis]][b[axis]] / problem_.widths[axis];
      for (int other = 0; other < nodes_.dimensions; ++other)
        if (other != axis) term *= interval.mass[a[other]][b[other]] * problem_.widths[other];
      sum += term;
      if (axis > 0) denominator *= interval.massDenominator;
    }
    return sum / denominator;
  }

  /// The elements that have a node in the range.
  Range elementsAt(Range range) const {
    for (int axis = 0; axis < nodes_.dimensions; ++axis) {
      range.lower[axis] = std::max(range.lower[axis] - 1, 0) / problem_.degree;
      range.upper[axis] = std::min(range.upper[axis], nodes_.extents[axis] - 2) / problem_.degree;
    }
    return range;
  }

  Range nodesOf(Range elements) const {
    for (int axis = 0; axis < nodes_.dimensions; ++axis) {
      elements.lower[axis] *= problem_.degree;
      elements.upper[axis] = (elements.upper[axis] + 1) * problem_.degree;
    }
    return elements;
  }

  const TensorElements& problem_;
  Lattice nodes_;
  Range local_;                 ///< The nodes of the first element.
  std::vector<double> matrix_;  ///< Its stiffness matrix.
};

}  // namespace

System assembleElements(const TensorElements& problem, const Lattice& nodes,
                        const ProblemRequest& request, const RCP<const Comm>& comm) {
  // Along an axis, a row has degree + 2 entries on average.
  int entries = 1;
  for (int axis = 0; axis < nodes.dimensions; ++axis, entries *= problem.degree + 2)
    if (nodes.extents[axis] < 2)
      throw InputError(request.name + " needs a --size of at least 2 nodes along each axis");
  System system = assembleLattice(shareLattice(nodes, request.regions, 1, entries, *comm),
                                  ElementRows(problem, nodes), comm);
  // Stencil solvers take couplings to the nearest nodes only.
  if (problem.degree > 1) system.latticeRows.reset();
  return system;
}

}  // namespace RegionMG::Driver
