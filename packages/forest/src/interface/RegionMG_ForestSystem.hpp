#ifndef REGIONMG_FORESTSYSTEM_HPP
#define REGIONMG_FORESTSYSTEM_HPP

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector_fwd.hpp>

#include "RegionMG_Forest.hpp"
#include "RegionMG_ForestProblem.hpp"
#include "RegionMG_ForestSummary.hpp"

namespace RegionMG {

/// A solution at the nodes of this rank's leaves: (degree + 1)^dimension evenly spaced ones per
/// cell, the first axis fastest. Hanging and fixed nodes are there too.
struct NodalSolution {
  int components = 1;
  std::vector<Point> positions;
  std::vector<double> values;  ///< `components` per node.
};

/// A x = b for a problem on the leaves that a forest has now; refining it later changes nothing
/// here. Hanging and fixed nodes have no rows, so A is symmetric positive definite. All calls are
/// collective, and throw InputError on every rank together.
class ForestSystem {
 public:
  using Operator = Tpetra::Operator<double>;
  using Vector = Tpetra::Vector<double>;

  ForestSystem(const Forest& forest, const ForestProblem& problem);

  /// A, without a matrix.
  Teuchos::RCP<const Operator> matrixFree() const;
  Teuchos::RCP<const Vector> rhs() const;
  long long rows() const;

  /// A as a matrix, built anew by plain quadrature.
  Teuchos::RCP<Tpetra::CrsMatrix<double>> assemble() const;

  /// What algebraic multigrid needs beside the matrix: for elasticity, "number of equations" and
  /// the "Coordinates" in "user data".
  Teuchos::ParameterList algebraicParameters() const;

  /// For each local cell K, h² |f + div σ|² on K plus h |[σ n]|² on its sides that are not fixed.
  std::vector<double> estimate(const Vector& x) const;

  /// The L2 norm of the difference from a function.
  double distance(const Vector& x, const ForestProblem::Vector& exact) const;

  NodalSolution atNodes(const Vector& x) const;

 private:
  friend class ForestPreconditioner;
  class Impl;
  Teuchos::RCP<const Impl> impl_;
};

/// One V cycle with local smoothing, from a zero guess.
class ForestPreconditioner : public Tpetra::Operator<double> {
 public:
  using Map = Tpetra::Map<>;
  using MultiVector = Tpetra::MultiVector<double>;

  /// The smoother's parameters and "precision" are for the forest's levels, and all others for the
  /// solver on the coarse mesh. Collective; throws InputError.
  explicit ForestPreconditioner(const ForestSystem& system,
                                const Teuchos::ParameterList& params = Teuchos::ParameterList());
  ~ForestPreconditioner() override;

  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override;

  /// Y = beta Y + alpha M X. X and Y may be the same vectors. M is its own transpose.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1, double beta = 0) const override;

  const ForestSummary& summary() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace RegionMG

#endif
