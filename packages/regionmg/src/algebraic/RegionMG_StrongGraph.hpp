#ifndef REGIONMG_STRONGGRAPH_HPP
#define REGIONMG_STRONGGRAPH_HPP

#include "RegionMG_NodeMatrix.hpp"

namespace RegionMG::Details {

/// What coarsening makes of a point, which is a row of single entries or of blocks.
enum class Role : char {
  Undecided,
  Coarse,  ///< From the start, a hub: a row so long that it is kept as it is.
  Fine,
  Fixed,   ///< It lies in a box, which interpolates it. Others interpolate from it.
  Solved,  ///< Its diagonal dominates so far that smoothing leaves no error in it.
};

/// When a coupling is strong, with signs as if the diagonal were positive.
struct Strength {
  enum Rule {
    Classical,  ///< -a_ij >= threshold max_k -a_ik, within one equation.
    Scaled,     ///< The same for -a_ij / sqrt(a_jj), in a matrix of one equation.
    Symmetric,  ///< |a_ij| > threshold sqrt(a_ii a_jj); for a block, the root of the sum of
                ///< squares.
    Distance,   ///< The same in the Laplacian whose couplings are 1 / distance^2.
  };
  Rule rule;
  double threshold;
};

/// The strong couplings of each row. The points are this rank's rows, and then its ghost columns.
struct StrongGraph {
  /// Collective.
  StrongGraph(const NodeMatrix& A, const Strength& strength);

  int rows() const { return matrix.local().size(); }
  int points() const { return matrix.columns(); }
  const int* begin(int row) const { return &strong.column[strong.start[row]]; }
  const int* end(int row) const { return &strong.column[strong.start[row + 1]]; }

  /// With a value per point: calls merge(owner's, ghost's) for each ghost. Collective.
  template <class T, class Merge>
  void mergeIntoOwners(std::vector<T>& values, const Merge& merge) const {
    const Plan& plan = matrix.ghostPlan();
    const std::vector<T> copies = plan.send(std::vector<T>(values.begin() + rows(), values.end()));
    for (std::size_t s = 0; s < copies.size(); ++s)
      merge(values[plan.served()[s].index], copies[s]);
  }

  SparseMatrix matrix;
  RowRanges pieces;         ///< The rows that each thread coarsens.
  std::vector<Role> roles;  ///< Per point.
  Csr strong;               ///< -a_ij; for a block, its size.
  Buffer<double> diagonal;  ///< a_ii plus the row's weak couplings; for single entries only.
};

}  // namespace RegionMG::Details

#endif
