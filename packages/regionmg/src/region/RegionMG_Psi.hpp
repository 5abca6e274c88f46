#ifndef REGIONMG_PSI_HPP
#define REGIONMG_PSI_HPP

#include "RegionMG_Exchange.hpp"
#include "RegionMG_Placement.hpp"

namespace RegionMG::Details {

/// Moves the user's vectors into and out of the finest level's region format. It touches primary
/// copies only: a right-hand side is the sum of its copies, and a solution is equal in all.
class Psi {
 public:
  Psi(const Communicator& comm, const Placement& placement);

  /// region = scale * composite, at the primary copies.
  void load(double scale, const ConstValues& composite, const Values& region) const;

  /// composite = alpha * region + beta * composite. Returns whether all of region was finite.
  bool store(double alpha, const ConstValues& region, double beta, const Values& composite) const;

  std::size_t bytes() const;

  struct Single {
    int position;
    int index;
  };

  /// Pairs of entries of two vectors. In a permuted numbering most of them form no runs.
  struct Copies {
    Array<Run> runs;
    Array<Single> singles;
  };

 private:
  Psi(const Plan& plan, const Placement& placement);

  DeviceChannel channel_;
  Copies own_;     ///< Region vector and composite.
  Copies asked_;   ///< Region vector and the buffer of other ranks' rows.
  Copies served_;  ///< The buffer of rows in other ranks' boxes, and composite.
};

}  // namespace RegionMG::Details

#endif
