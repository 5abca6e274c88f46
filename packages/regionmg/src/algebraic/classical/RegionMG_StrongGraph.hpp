#ifndef REGIONMG_STRONGGRAPH_HPP
#define REGIONMG_STRONGGRAPH_HPP

#include "RegionMG_Aggregation.hpp"
#include "RegionMG_Lists.hpp"

namespace RegionMG::Details {

/// What classical coarsening makes of an unknown.
enum class Role : char {
  Undecided,
  Coarse,
  Fine,
  Fixed,   ///< It lies in a box, which interpolates it. Others interpolate from it.
  Solved,  ///< Its diagonal dominates so far that smoothing leaves no error in it.
};

/// The strong couplings of each row: -a_ij >= threshold max_k -a_ik within one equation, with signs
/// as if the diagonal were positive. The points are this rank's rows, and then its ghost columns.
struct StrongGraph {
  /// Collective.
  StrongGraph(const NodeMatrix& A, double threshold);

  int rows() const { return static_cast<int>(diagonal.size()); }
  int points() const { return rows() + static_cast<int>(ghosts.size()); }

  /// With a value per point: each ghost takes its owner's. Collective.
  template <class T>
  void refresh(std::vector<T>& values) const {
    const std::vector<T> owners = plan.fetch([&](int row) { return values[row]; });
    std::copy(owners.begin(), owners.end(), values.begin() + rows());
  }

  /// With a value per point: calls merge(owner's, ghost's) for each ghost. Collective.
  template <class T, class Merge>
  void mergeIntoOwners(std::vector<T>& values, const Merge& merge) const {
    const std::vector<T> copies = plan.send(std::vector<T>(values.begin() + rows(), values.end()));
    for (std::size_t s = 0; s < copies.size(); ++s)
      merge(values[plan.served()[s].index], copies[s]);
  }

  const Communicator& comm;
  const Plan& plan;  ///< It wants the ghosts.
  std::vector<Ref> ghosts;
  std::vector<Role> roles;  ///< Per point.
  Buffer<std::size_t> start;
  Buffer<int> point;
  Buffer<double> pull;      ///< -a_ij, which is positive.
  Buffer<double> diagonal;  ///< a_ii plus the row's weak couplings.
};

}  // namespace RegionMG::Details

#endif
