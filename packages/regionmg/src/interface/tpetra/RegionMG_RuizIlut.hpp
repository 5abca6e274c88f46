#ifndef REGIONMG_RUIZILUT_HPP
#define REGIONMG_RUIZILUT_HPP

#include <Ifpack2_Preconditioner.hpp>
#include <memory>
#include <string>

#include "RegionMG_Error.hpp"
#include "RegionMG_RuizReport.hpp"

namespace RegionMG {

/// Incomplete factors of each rank's diagonal block, Ruiz-scaled once and applied by Jacobi sweeps
/// or by substitution. All calls but the getters are collective, and throw InputError.
template <class Scalar = Tpetra::Operator<>::scalar_type,
          class LocalOrdinal = Tpetra::Operator<>::local_ordinal_type,
          class GlobalOrdinal = Tpetra::Operator<>::global_ordinal_type,
          class Node = Tpetra::Operator<>::node_type>
class RuizIlut : public Ifpack2::Preconditioner<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  using RowMatrix = Tpetra::RowMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  using Map = Tpetra::Map<LocalOrdinal, GlobalOrdinal, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  /// By initialize(), A must be fill-complete, with the same row, domain and range map.
  explicit RuizIlut(const Teuchos::RCP<const RowMatrix>& A);
  ~RuizIlut() override;

  /// Takes what "smoother: params" takes for RUIZ-ILUT, and "verbosity". The list replaces the last
  /// one, from the next compute() on.
  void setParameters(const Teuchos::ParameterList& params) override;

  void initialize() override;

  /// Factors A's current values, and initializes first if need be.
  void compute() override;

  /// Y = beta Y + alpha M X. X and Y may be the same vectors. There is no transpose.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = Teuchos::ScalarTraits<Scalar>::one(),
             Scalar beta = Teuchos::ScalarTraits<Scalar>::zero()) const override;

  /// Of the last compute().
  const RuizReport& report() const;

  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override;
  Teuchos::RCP<const RowMatrix> getMatrix() const override;
  bool isInitialized() const override;
  bool isComputed() const override;
  int getNumInitialize() const override;
  int getNumCompute() const override;
  int getNumApply() const override;
  double getInitializeTime() const override;
  double getComputeTime() const override;
  double getApplyTime() const override;
  std::string description() const override;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace RegionMG

#endif
