#ifndef REGIONMGDRIVER_SYSTEM_HPP
#define REGIONMGDRIVER_SYSTEM_HPP

#include <Teuchos_ParameterList.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "RegionMGDriver_Lattice.hpp"
#include "RegionMGDriver_Types.hpp"
#include "RegionMG_RegionLayout.hpp"

namespace RegionMG::Driver {

/// For solvers that take nothing but one lattice: its shape, and the ranges whose nodes, one
/// range after the other, are this rank's rows.
struct LatticeRows {
  Lattice lattice;
  std::vector<Range> owned;
};

/// A box of one of several disjoint parts, in the part's own indices.
struct PartBox {
  int part = 0;
  Range box;
};

/// For solvers that take disjoint parts of one shape, numbered one after the other: the boxes
/// whose cells, one box after the other, are this rank's rows.
struct PartRows {
  int parts = 1;
  Lattice lattice;
  std::vector<PartBox> owned;
};

/// An operator that holds no matrix, its preconditioner and the right-hand side.
struct MatrixFreeSystem {
  RCP<const Operator> A;
  RCP<const Operator> M;
  RCP<const Vector> b;
};

/// A linear system from any source: the gallery, a matrix file or a mesh.
struct System {
  std::string description;
  RCP<const Matrix> A;
  RCP<const Vector> b;
  RegionLayout<GlobalOrdinal> layout;

  /// What the source knows, such as "number of equations". The user's parameters override them.
  Teuchos::ParameterList parameters;
  double tolerance = 1e-8;
  std::optional<LatticeRows> latticeRows;
  std::optional<PartRows> partRows;
  std::vector<std::string> warnings;
  bool isSymmetric = true;           ///< As far as the source knows.
  bool bareKeepsParameters = false;  ///< Its definition includes them.

  /// Where one of this rank's nodes lies, if the source knows. A lattice gives its indices.
  std::function<Position(GlobalOrdinal node)> position;

  /// Collective. Without one, the solution is written as a Matrix Market array.
  std::function<void(const std::string& path, const Vector& x)> writeSolution;
  /// Throws the InputError that writeSolution would, where that is known before the solve.
  std::function<void(const std::string& path)> requireWritableSolution;

  /// For a system on a forest: builds it anew from the leaves, with the same rows. Collective.
  std::function<MatrixFreeSystem(const Teuchos::ParameterList&)> matrixFree;
};

/// The unknowns per node.
inline int equationsOf(const System& system) {
  const char* const name = "number of equations";
  return system.parameters.isType<int>(name) ? system.parameters.get<int>(name) : 1;
}

}  // namespace RegionMG::Driver

#endif
