#ifndef REGIONMG_ROWSAMPLE_HPP
#define REGIONMG_ROWSAMPLE_HPP

#include "RegionMG_Communicator.hpp"
#include "RegionMG_RowPolicy.hpp"
#include "RegionMG_StencilWeights.hpp"

namespace RegionMG::Details {

/// Points of a low-discrepancy sequence, away from the faces, where rows are incomplete.
std::vector<Site> sampleSites(const Grid& grid);

/// The rows of some nodes, on the host.
class RowSample {
 public:
  RowSample(const StencilMatrix& A, std::vector<Site> sites);

  const std::vector<Site>& sites() const { return sites_; }

  /// Joins the equations that exchange strongly in enough of all ranks' rows. Collective.
  EquationGroups findGroups(const Communicator& comm) const;

  /// Summed over the blocks within each group of equations.
  Sides sidesAt(std::size_t site, const EquationGroups& groups) const;

  /// The largest correlation K_ab / sqrt(K_aa K_bb) of the diffusion tensor that a scalar row
  /// stands for. It is near 1 where the strong direction runs across the axes.
  double correlationAt(std::size_t site) const;

 private:
  const double* block(std::size_t site, std::size_t r, std::size_t c) const;
  double signOf(std::size_t site, std::size_t r) const;
  bool exchanges(std::size_t site, std::size_t r, std::size_t c) const;

  std::vector<Site> sites_;
  SlotList slots_;
  std::size_t n_;
  std::vector<double> rows_;  ///< Indexed by site, r, c and slot.
};

}  // namespace RegionMG::Details

#endif
