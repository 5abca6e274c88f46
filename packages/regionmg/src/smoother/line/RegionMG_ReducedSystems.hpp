#ifndef REGIONMG_REDUCEDSYSTEMS_HPP
#define REGIONMG_REDUCEDSYSTEMS_HPP

#include "RegionMG_Skeleton.hpp"

namespace RegionMG::Details {

/// The skeleton nodes along a line form a reduced tridiagonal system. This gathers each such system
/// on one rank.
struct ReducedSystems {
  /// A node of this rank, by its first unknown, and one that is next to it along a line.
  struct Link {
    int own;
    Ref other;
    long long otherId;
  };

  /// `own` has a row and `ownSizes` an entry for each unknown of this rank's box nodes, `members` a
  /// flag for each of those nodes. Where more than two links meet, or a link is negligible, a
  /// system ends. Collective.
  ReducedSystems(const Communicator& comm, const Skeleton& skeleton, int equations, const Rows& own,
                 const std::vector<double>& ownSizes, const std::vector<char>& members,
                 const std::vector<Link>& links);

  std::vector<int> start = {0};  ///< Each system's first node, among those that this rank holds.
  std::vector<long long> ids;    ///< Of each node's first unknown.
  Rows rows;                     ///< Of their unknowns.
  std::vector<double> sizes;     ///< Their diagonal entries in A.
  std::vector<Ref> places;       ///< For each of this rank's own members: where it went.
};

}  // namespace RegionMG::Details

#endif
