#ifndef REGIONMG_MULTIGRID_HPP
#define REGIONMG_MULTIGRID_HPP

#include "RegionMG_FusedCg.hpp"

namespace RegionMG::Details {

/// Whether the structure is neither described nor ruled out by the parameters. Collective.
bool isLeftToFind(const Communicator& comm, const Layout& layout, const Settings& settings);

/// The whole preconditioner, free of the user's Tpetra types. All calls are collective.
class Multigrid {
 public:
  /// `modes` are near-null vectors in the order of the rows, or none for the constants.
  Multigrid(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
            Layout layout, std::vector<std::vector<double>> modes, Settings settings);

  /// Rebuilds all that depends on the matrix's values. If it throws, nothing has changed.
  void compute(const NodeMap& nodes, const CompositeRows& rows);

  /// y = alpha M x + beta y, for one column. y may be x.
  void apply(const ConstValues& x, const Values& y, double alpha, double beta) const;

  /// Stores the matrix of the last compute() in full precision, as compute() does from then on.
  void prepareSystem(const NodeMap& nodes, const CompositeRows& rows);

  /// y = alpha A x + beta y, for one column. y may be x.
  void applySystem(const ConstValues& x, const Values& y, double alpha, double beta) const;

  /// Solves A x = b for a definite or semidefinite A, from the guess in x.
  CgResult solve(const ConstValues& b, const Values& x, const CgControl& control) const;

  /// All that it holds now, over all ranks.
  long long bytes() const;

  /// Of this rank's values in the last compute(); see checksumOf().
  std::uint64_t checksum() const { return checksum_; }

  const Summary& summary() const { return summary_; }
  const Hierarchy& hierarchy() const { return *hierarchy_; }
  const SystemMatrix& system() const { return *system_; }

 private:
  /// The user's layout, or else the one that "grid: dimensions" or the matrix gives.
  Layout completed(const NodeMap& nodes, const CompositeRows& rows, Layout layout);
  NearNullSpace modesInRegionFormat(const RegionMatrix& A) const;
  void summarise(long long nonzeros, long long sparse);

  Communicator comm_;
  Settings settings_;
  std::string found_;  ///< What was found in the matrix, if it was searched.
  Placement placement_;
  Psi psi_;
  std::vector<std::vector<double>> modes_;
  std::optional<SeamGraph> seams_;
  std::unique_ptr<Hierarchy> hierarchy_;
  SystemMatrix::Finest finestKind_ = SystemMatrix::Finest::Exact;
  Shares shares_;  ///< Of the last conversion, until there is a system.
  std::unique_ptr<SystemMatrix> system_;
  mutable std::optional<CgVectors> vectors_;
  mutable bool solutionIsClean_ = false;  ///< Whether its padding is zero.
  double scale_ = 1;
  std::uint64_t checksum_ = 0;
  RowFactors rowFactors_;
  Summary summary_;
  Teuchos::RCP<Teuchos::Time> applyTimer_;
};

}  // namespace RegionMG::Details

#endif
