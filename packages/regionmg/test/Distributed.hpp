#ifndef DISTRIBUTED_HPP
#define DISTRIBUTED_HPP

#include <RegionMG.hpp>

#include "Model.hpp"

namespace RegionMG::Test {

using Operator = Tpetra::Operator<double>;
using MultiVector = Tpetra::MultiVector<double>;
using Map = MultiVector::map_type;
using GO = Map::global_ordinal_type;
using Preconditioner = Teuchos::RCP<TpetraOperator<double>>;

enum class Spread { Contiguous, RoundRobin, Scattered, FirstRankEmpty };

struct Distribution {
  Spread spread = Spread::Contiguous;
  GO indexBase = 0;
  GO firstNode = 0;  ///< Node n has the id firstNode + n * nodeStride.
  GO nodeStride = 1;
  bool everyRankListsAll = false;
  Teuchos::RCP<const Teuchos::Comm<int>> comm = Teuchos::null;  ///< The world if null.
};

/// One of all the kinds, by the seed.
Distribution randomDistribution(unsigned seed);

/// A model as a user would hold it. The boxes are dealt out to the ranks in turn.
struct Distributed {
  explicit Distributed(const Model& model, const Distribution& distribution = {});

  /// With parameters as setParameters() takes them, and "number of equations".
  Teuchos::ParameterList parameters(const std::string& assignments) const;
  Preconditioner precondition(const std::string& assignments = "") const;

  Teuchos::RCP<MultiVector> scatter(const std::vector<Vector>& columns) const;
  Vector gather(const MultiVector& vectors, int column = 0) const;
  Vector apply(const Operator& M, const Vector& x) const;

  /// The iterations of plain preconditioned CG to 1e-8, on a right-hand side in the range of A.
  int iterations(const Operator& M) const;

  /// The residual norms of x += M (b - A x).
  Vector history(const Operator& M, int cycles) const;

  Model model;
  std::vector<int> ownRows;
  Teuchos::RCP<const Map> map;
  Teuchos::RCP<const Operator> A;
  RegionLayout<GO> layout;
};

/// The message of the InputError that f throws, or a note that it threw none.
std::string errorOf(const std::function<void()>& f);

}  // namespace RegionMG::Test

#endif
