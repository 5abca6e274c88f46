#include "RegionMG_MeshSystem.hpp"

#include <optional>

#include "RegionMG_FindLayout.hpp"
#include "RegionMG_MeshRanks.hpp"
#include "RegionMG_RowAssembler.hpp"

namespace RegionMG {
namespace {

using Map = Tpetra::Map<>;
using GlobalOrdinal = Map::global_ordinal_type;
using Matrix = Tpetra::CrsMatrix<double>;
using Comm = Teuchos::RCP<const Teuchos::Comm<int>>;

Teuchos::RCP<const Map> ownedMap(const MeshPart& part, int unknowns, const Comm& comm) {
  return Teuchos::rcp(new Map(part.globalNodes * unknowns,
                              static_cast<std::size_t>(part.ownedNodes) * unknowns, 0, comm));
}

Teuchos::RCP<const Map> columnMap(const MeshPart& part, int unknowns, const Comm& comm) {
  std::vector<GlobalOrdinal> ids;
  ids.reserve(part.points.size() * unknowns);
  for (int node = 0; node < static_cast<int>(part.points.size()); ++node)
    for (int i = 0; i < unknowns; ++i) ids.push_back(part.globalId(node) * unknowns + i);
  const auto unknownSize = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  return Teuchos::rcp(new Map(unknownSize, ids.data(), static_cast<int>(ids.size()), 0, comm));
}

Teuchos::RCP<Tpetra::MultiVector<double>> coordinatesOf(const MeshPart& part, const Comm& comm) {
  auto coordinates =
      Teuchos::rcp(new Tpetra::MultiVector<double>(ownedMap(part, 1, comm), part.dimension));
  const auto view = coordinates->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int x = 0; x < part.dimension; ++x)
    for (int node = 0; node < part.ownedNodes; ++node) view(node, x) = part.points[node][x];
  return coordinates;
}

/// Assembles straight into the arrays that the matrix keeps.
Teuchos::RCP<Matrix> assembleMatrix(const MeshPart& part, const Physics& physics,
                                    Tpetra::Vector<double>& b) {
  const auto rowMap = b.getMap();
  const Details::MeshRanks ranks(*rowMap->getComm());
  std::optional<Details::RowAssembler> assembler;
  ranks.together([&] { assembler.emplace(part, physics); });
  const std::size_t entries = assembler->entries();
  ranks.requireMemory(static_cast<double>(entries) * (sizeof(int) + sizeof(double)), "the matrix");

  using Local = Matrix::local_matrix_device_type;
  const Local::row_map_type::non_const_type starts("row starts", b.getLocalLength() + 1);
  const Local::index_type::non_const_type columns("columns", entries);
  const Local::values_type values("values", entries);
  ranks.together([&] {
    std::vector<std::size_t> wideStarts(starts.size());
    const auto hostColumns = Kokkos::create_mirror_view(columns);
    const auto hostValues = Kokkos::create_mirror_view(values);
    const auto rhs = b.getLocalViewHost(Tpetra::Access::ReadWrite);
    assembler->fill({wideStarts.data(), hostColumns.data(), hostValues.data(), rhs.data()});
    const auto hostStarts = Kokkos::create_mirror_view(starts);
    std::copy(wideStarts.begin(), wideStarts.end(), hostStarts.data());
    Kokkos::deep_copy(starts, hostStarts);
    Kokkos::deep_copy(columns, hostColumns);
    Kokkos::deep_copy(values, hostValues);
  });
  assembler.reset();

  const auto columnIds =
      columnMap(part, physics.unknownsPerNode(part.dimension), rowMap->getComm());
  auto A = Teuchos::rcp(new Matrix(rowMap, columnIds, starts, columns, values));
  A->expertStaticFillComplete(rowMap, rowMap);
  return A;
}

}  // namespace

MeshSystem assembleSystem(const MeshPart& part, const Physics& physics, const Comm& comm) {
  const int unknowns = physics.unknownsPerNode(part.dimension);
  MeshSystem system;
  system.b = Teuchos::rcp(new Tpetra::Vector<double>(ownedMap(part, unknowns, comm)));
  system.A = assembleMatrix(part, physics, *system.b);
  system.coordinates = coordinatesOf(part, comm);
  system.layout = Details::convertLayout<GlobalOrdinal>(part.layout);
  if (physics.equation == Physics::Equation::Elasticity) {
    system.parameters.set("number of equations", unknowns);
    system.parameters.sublist("user data").set("Coordinates", system.coordinates);
  }
  return system;
}

}  // namespace RegionMG
