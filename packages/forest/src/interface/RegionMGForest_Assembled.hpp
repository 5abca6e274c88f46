#ifndef REGIONMGFOREST_ASSEMBLED_HPP
#define REGIONMGFOREST_ASSEMBLED_HPP

#include <Tpetra_CrsMatrix.hpp>

#include "RegionMG.hpp"
#include "RegionMGForest_Integrals.hpp"
#include "RegionMG_LevelParts.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details::Adaptive {

using Teuchos::RCP;
using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<double>;
using MultiVector = Tpetra::MultiVector<double>;

/// For the unfixed nodes.
inline RCP<const Map> mapOf(const Nodes& nodes, int perNode) {
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                              static_cast<std::size_t>(nodes.unfixed) * perNode, 0,
                              nodes.comm().teuchos()));
}

inline RCP<Matrix> matrixOf(const Form& form, const Nodes& nodes, const RCP<const Map>& map,
                            double scale) {
  AssembledRows rows = assembleRows(form, nodes);
  std::vector<std::size_t> lengths(rows.start.size() - 1);
  for (std::size_t row = 0; row < lengths.size(); ++row)
    lengths[row] = rows.start[row + 1] - rows.start[row];
  for (double& value : rows.value) value *= scale;
  auto A = Teuchos::rcp(new Matrix(map, Teuchos::arrayViewFromVector(std::as_const(lengths))));
  std::vector<Map::global_ordinal_type> columns;
  for (std::size_t row = 0; row < lengths.size(); ++row) {
    columns.assign(&rows.column[rows.start[row]], &rows.column[rows.start[row]] + lengths[row]);
    A->insertGlobalValues(map->getGlobalElement(row), lengths[row], &rows.value[rows.start[row]],
                          columns.data());
  }
  rows = {};
  A->fillComplete();
  return A;
}

/// What algebraic multigrid needs besides the matrix.
inline Teuchos::ParameterList hintsFor(const Form& form, const Nodes& nodes) {
  Teuchos::ParameterList params;
  params.set("number of equations", form.components());
  if (form.components() == 1) return params;
  const std::vector<double> positions = positionsOf(form, nodes);
  const auto coordinates = Teuchos::rcp(new MultiVector(mapOf(nodes, 1), form.dimension()));
  const auto view = coordinates->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int node = 0; node < nodes.unfixed; ++node)
    for (int a = 0; a < form.dimension(); ++a) view(node, a) = positions[3 * node + a];
  params.sublist("user data").set("Coordinates", coordinates);
  return params;
}

/// The first column, as Values or, for a read-only view, as ConstValues.
template <class View>
auto valuesOf(const View& view) {
  static_assert(Kokkos::SpaceAccessibility<ExecutionSpace, typename View::memory_space>::accessible,
                "forests need Tpetra's default Node to be where Kokkos runs by default");
  using Access =
      std::conditional_t<std::is_const_v<typename View::value_type>, ConstValues, Values>;
  return Access::wrap(view.data(), view.extent(0));
}

/// RegionMG on the assembled roots: Amesos2 alone for a small mesh, else a cycle of algebraic
/// levels.
class CoarseSolver final : public LevelSmoother {
 public:
  CoarseSolver(const Form& form, const Nodes& nodes, double scale, Teuchos::ParameterList params)
      : rows_(static_cast<std::size_t>(nodes.unfixed) * form.components()) {
    const auto map = mapOf(nodes, form.components());
    if (map->getGlobalNumElements() == 0) return;
    const auto A = matrixOf(form, nodes, map, scale);
    M_ = CreateTpetraPreconditioner(A, params.setParameters(hintsFor(form, nodes)));
    vector_ = Teuchos::rcp(new MultiVector(map, 1));
    nonzeros_ = static_cast<long long>(A->getGlobalNumEntries());
  }

  void smooth(const Values& b, const Values& x, const Values& /*r*/, Guess /*guess*/,
              Direction /*direction*/) const override {
    if (M_.is_null()) return;
    valuesOf(vector_->getLocalViewDevice(Tpetra::Access::OverwriteAll)).assign(b);
    M_->apply(*vector_, *vector_);
    x.part(0, rows_).assign(valuesOf(vector_->getLocalViewDevice(Tpetra::Access::ReadOnly)));
  }
  void smoothAndResidual(const Values&, const Values&, const Values&, Guess) const override {
    throw std::logic_error("the coarsest level has no residual to pass on");
  }

  std::string name() const override {
    if (M_.is_null()) return "none";
    const auto& levels = M_->summary().levels;
    return levels.size() == 1 ? levels[0].smoother : text(levels.size(), " algebraic levels");
  }
  std::size_t bytes() const override { return rows_ * sizeof(double); }
  long long globalBytes() const { return M_.is_null() ? 0 : M_->summary().hierarchyBytes; }
  long long nonzeros() const { return nonzeros_; }

 private:
  std::size_t rows_;
  long long nonzeros_ = 0;
  RCP<const TpetraOperator<>> M_;
  RCP<MultiVector> vector_;
};

}  // namespace RegionMG::Details::Adaptive

#endif
