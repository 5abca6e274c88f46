#ifndef REGIONMG_MESH_TESTMESHES_HPP
#define REGIONMG_MESH_TESTMESHES_HPP

#include <gtest/gtest.h>

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "RegionMG_Mesh.hpp"

namespace RegionMG::Test {

Teuchos::RCP<const Teuchos::Comm<int>> world();

/// The items of all ranks, in the order of the ranks, on every rank.
std::vector<long long> gatherAll(const std::vector<long long>& items);

/// The unit square or cube, with n cells a side that are filled with one type of element, or
/// without a type with all of that dimension. Inner nodes are moved at random.
Mesh filledBox(int dimension, std::optional<ElementType> type, int n, unsigned seed);

/// The cells of a brick that `keep` accepts.
Mesh carvedBrick(const std::array<int, 3>& cells,
                 const std::function<bool(int i, int j, int k)>& keep);

/// A hollow cylinder of hexahedra.
Mesh tube(int around, int through, int along);

/// The same elements in another order, on renumbered nodes, with the corners of each quadrilateral
/// and hexahedron turned. The sets are dropped.
Mesh scrambled(Mesh mesh, unsigned seed);

/// The message of the InputError that a call throws, or nothing.
std::string refusalOf(const std::function<void()>& call);

testing::AssertionResult mentions(const std::string& message, const std::string& words);

}  // namespace RegionMG::Test

#endif
