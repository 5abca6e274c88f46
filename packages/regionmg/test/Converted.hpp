#ifndef CONVERTED_HPP
#define CONVERTED_HPP

#include <Tpetra_CrsMatrix.hpp>

#include "Distributed.hpp"
#include "RegionMG_Coarsener.hpp"
#include "RegionMG_Conversion.hpp"
#include "RegionMG_Psi.hpp"
#include "RegionMG_SettingsParser.hpp"
#include "RegionMG_TpetraRows.hpp"

/// For tests that look inside the levels.
namespace RegionMG::Test {

using namespace Details;
using Matrix = Tpetra::CrsMatrix<double>;

inline Layout plainLayout(const RegionLayout<GO>& layout) {
  Layout plain;
  for (const auto& box : layout.boxes()) {
    Piece& piece = plain.pieces.emplace_back(Piece{box.region, {box.lower, box.upper}, {}});
    for (const GO node : box.nodes) piece.nodes.push_back(node == layout.noNode ? noNode : node);
  }
  return plain;
}

/// The finest level of a distributed model.
struct Converted {
  Converted(const Distributed& problem, Precision precision)
      : comm(*problem.map->getComm()),
        aligned(TpetraNodes<Map>::aligned(comm, problem.map, problem.model.equations)),
        nodes(comm, aligned, problem.model.equations),
        placement(place(comm, nodes, plainLayout(problem.layout))),
        psi(comm, placement),
        finest(convert(comm, nodes,
                       TpetraRows<Matrix>(comm, Teuchos::rcp_dynamic_cast<const Matrix>(problem.A),
                                          aligned, nodes)
                           .rows(),
                       placement, precision, true)) {}

  /// Psi [A] Psi^T x + U x
  Vector times(const Distributed& problem, const Vector& whole) const {
    MultiVector x(aligned, 1);
    x.doImport(*problem.scatter({whole}), Tpetra::Import<>(problem.map, aligned), Tpetra::INSERT);
    {
      const auto view = x.getLocalViewDevice(Tpetra::Access::ReadWrite);
      const Values composite = Values::wrap(view.data(), view.extent(0));
      const RegionMatrix& A = *finest.matrix;
      const Values in = A.makeVector();
      const Values out = A.makeVector();
      psi.load(1, composite, in);
      A.spreadPrimaries(in);
      A.residual(out, in, out);
      A.sumIntoPrimaries(out);
      psi.store(-1 / finest.scale, out, 0, composite);
    }
    MultiVector y(problem.map, 1);
    y.doImport(x, Tpetra::Import<>(aligned, problem.map), Tpetra::INSERT);
    return problem.gather(y);
  }

  Communicator comm;
  Teuchos::RCP<const Map> aligned;
  TpetraNodes<Map> nodes;
  Placement placement;
  Psi psi;
  Conversion finest;
};

inline CoarseLevel coarsenWithoutLines(Coarsener& coarsener, const RegionMatrix& A, int level,
                                       const Settings& settings) {
  return coarsener.coarsen(A, {level, Survey(A), std::vector<int>(A.grid().boxCount(), noAxis)},
                           settings.usual.coarsening);
}

}  // namespace RegionMG::Test

#endif
