#ifndef REGIONMG_DIRICHLETROWS_HPP
#define REGIONMG_DIRICHLETROWS_HPP

#include "RegionMG_Composite.hpp"
#include "RegionMG_Psi.hpp"

namespace RegionMG::Details {

/// A Dirichlet row has only a diagonal entry, d. Where its column was not eliminated, other rows
/// interpolate from it, and its coarse row becomes d plus a share of theirs. That holds the
/// boundary only if d is large and has their sign. So the hierarchy is built for S A, where the
/// diagonal S makes it so, and is applied to S b.
struct StiffenedRows {
  std::vector<double> values;   ///< Of S A; empty if S = I on all ranks.
  std::vector<double> factors;  ///< S, by row.
  double largestFactor = 0;     ///< Of the rows that changed, over all ranks.
};

/// `lone` lists the rows with one nonzero, and `largest` is A's largest entry. Collective.
StiffenedRows stiffenDirichletRows(const Communicator& comm, const CompositeRows& rows,
                                   const std::vector<int>& lone, double largest);

/// S, for a right-hand side in region format.
class RowFactors {
 public:
  RowFactors() = default;

  /// `factors` is empty on all ranks that have rows, or on none. Collective.
  RowFactors(const Communicator& comm, const Psi& psi, int vectorLength,
             const std::vector<double>& factors);

  void multiply(const Values& b) const;
  std::size_t bytes() const { return bytesOf(entries_); }

  struct Entry {
    int position;
    double factor;
  };

 private:
  Array<Entry> entries_;
};

}  // namespace RegionMG::Details

#endif
