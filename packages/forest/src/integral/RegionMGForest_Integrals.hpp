#ifndef REGIONMGFOREST_INTEGRALS_HPP
#define REGIONMGFOREST_INTEGRALS_HPP

#include "RegionMGForest_Space.hpp"

/// Work on the host, by plain quadrature. Vectors have all the Nodes, with their components side by
/// side.
namespace RegionMG::Details::Adaptive {

/// This rank's share of the load and the tractions.
std::vector<double> loadVector(const Form& form, const Nodes& nodes);

/// The given values at fixed nodes, and zero elsewhere. Collective.
std::vector<double> fixedValues(const Form& form, const Nodes& nodes);

/// Three coordinates for each node of a cell on any rank. Collective.
std::vector<double> positionsOf(const Form& form, const Nodes& nodes);

/// The values at each cell's nodes in turn.
std::vector<double> byCell(const Form& form, const Nodes& nodes, const std::vector<double>& u);

/// This rank's share of the integral of |u - exact|², for u by cell.
double squaredDistance(const Form& form, const Nodes& nodes, const std::vector<double>& u,
                       const ForestProblem::Vector& exact);

/// The residual estimator on each leaf, for u by cell. Collective.
std::vector<double> estimateError(const Form& form, const Leaves& leaves,
                                  const std::vector<double>& u);

/// Compressed rows with ascending global columns. Rows are numbered through the ranks.
struct AssembledRows {
  std::vector<std::size_t> start = {0};
  std::vector<long long> column;
  std::vector<double> value;
};

/// The rows of the unfixed nodes that this rank owns. Collective.
AssembledRows assembleRows(const Form& form, const Nodes& nodes);

}  // namespace RegionMG::Details::Adaptive

#endif
