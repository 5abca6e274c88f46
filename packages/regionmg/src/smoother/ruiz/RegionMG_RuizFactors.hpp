#ifndef REGIONMG_RUIZFACTORS_HPP
#define REGIONMG_RUIZFACTORS_HPP

#include <Teuchos_ParameterList.hpp>
#include <functional>

#include "RegionMG_IncompleteFactors.hpp"
#include "RegionMG_RuizReport.hpp"

namespace RegionMG::Details {

struct RuizSettings {
  /// The list must have been checked against the table.
  explicit RuizSettings(const Teuchos::ParameterList& params);

  FactorSettings factor;
  bool scaleL;
  bool scaleU;
  int lowerSweeps;  ///< Both may be TriangularSolver::direct.
  int upperSweeps;
  int sweeps;  ///< Of x += damping B (b - A x).
  double damping;

  bool singleCouplings = false;  ///< Whether scaled factors may be rounded to 32 bits.
  bool withAdjoint = false;      ///< Whether a symmetric block gets B^T as well.
};

/// B = U^-1 L^-1 for this rank's block, from incomplete factors that are scaled once.
class RuizFactors {
 public:
  /// The block is as factorIncompletely() wants it, and `idOf` names its rows in messages.
  /// Collective; throws InputError.
  RuizFactors(const Communicator& comm, const Rows& block, const RuizSettings& settings,
              const std::function<long long(int)>& idOf);

  /// The doubles that solve() works on, one per row.
  const Values& vector() const { return vector_; }

  /// Multiplies the vector by B or, if asked and there is one, by B^T.
  void solve(bool adjoint = false) const;

  /// From now on, solve() takes no Jacobi sweeps.
  void useSubstitution() {
    for (TriangularSolver& solver : solvers_) solver.useSubstitution();
  }

  const RuizReport& report() const { return report_; }

  /// The method, and anything that setup changed about it.
  const std::string& name() const { return name_; }
  std::size_t bytes() const;

 private:
  std::vector<TriangularSolver> solvers_;  ///< L and U, and perhaps U^T and L^T.
  Values vector_;
  Values work_;
  RuizReport report_;
  std::string name_;
};

}  // namespace RegionMG::Details

#endif
