#ifndef REGIONMG_TPETRAOPERATOR_HPP
#define REGIONMG_TPETRAOPERATOR_HPP

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <memory>
#include <string>

#include "RegionMG_RegionLayout.hpp"
#include "RegionMG_Summary.hpp"

namespace RegionMG {

/// One multigrid cycle from a zero guess, as an approximate inverse of a matrix.
template <class Scalar = Tpetra::Operator<>::scalar_type,
          class LocalOrdinal = Tpetra::Operator<>::local_ordinal_type,
          class GlobalOrdinal = Tpetra::Operator<>::global_ordinal_type,
          class Node = Tpetra::Operator<>::node_type>
class TpetraOperator : public Tpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  using Operator = Tpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  using Map = Tpetra::Map<LocalOrdinal, GlobalOrdinal, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  /// Builds the hierarchy for A, which must be a Tpetra::RowMatrix. Collective; throws InputError.
  TpetraOperator(const Teuchos::RCP<const Operator>& A, const RegionLayout<GlobalOrdinal>& layout,
                 const Teuchos::ParameterList& params);
  TpetraOperator(const Teuchos::RCP<const Operator>& A, const std::string& xmlFile);
  TpetraOperator(const TpetraOperator&) = delete;
  TpetraOperator& operator=(const TpetraOperator&) = delete;
  ~TpetraOperator() override;

  /// Rebuilds the hierarchy for a matrix with the same maps and new values. If that throws, the
  /// operator stays as it was.
  void reuse(const Teuchos::RCP<const Operator>& A);

  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override;

  /// Y = beta Y + alpha M X. X and Y may be the same vectors. There is no transpose.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = Teuchos::ScalarTraits<Scalar>::one(),
             Scalar beta = Teuchos::ScalarTraits<Scalar>::zero()) const override;

  /// The matrix as stencils plus a sparse rest, in full precision: the operator for "RegionMG CG",
  /// and a faster one than the CrsMatrix for any other solver. It follows reuse(), may outlive this
  /// object, and has no transpose. The first call reads the matrix again, and lets go of it.
  /// Collective; throws InputError, as when any value has changed since setup.
  Teuchos::RCP<Operator> systemOperator() const;

  const Summary& summary() const;

  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel level = Teuchos::VERB_DEFAULT) const override;

 private:
  class Impl;
  class System;
  std::shared_ptr<Impl> impl_;
};

}  // namespace RegionMG

#endif
