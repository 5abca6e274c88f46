#ifndef REGIONMG_COMPATIBILITY_LAPLACIAN_HPP
#define REGIONMG_COMPATIBILITY_LAPLACIAN_HPP

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

using Index = Tpetra::Map<>::global_ordinal_type;

/// The five-point stencil on n x n nodes, numbered with i fastest.
inline Teuchos::RCP<Tpetra::CrsMatrix<double>> laplacian(Index n) {
  const auto map = Teuchos::rcp(new Tpetra::Map<>(n * n, 0, Tpetra::getDefaultComm()));
  auto A = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 5));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const auto add = [&](Index to, double value) { A->insertGlobalValues(row, 1, &value, &to); };
    add(row, 4);
    for (const Index stride : {Index{1}, n}) {
      if (row / stride % n > 0) add(row - stride, -1);
      if (row / stride % n < n - 1) add(row + stride, -1);
    }
  }
  A->fillComplete();
  return A;
}

#endif
