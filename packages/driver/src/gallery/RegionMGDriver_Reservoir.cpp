#include "RegionMGDriver_Reservoir.hpp"

#include <algorithm>
#include <queue>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Diffusion.hpp"
#include "RegionMGDriver_Permeability.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

constexpr int heldAxis = 1;

/// The smallest range around a rank's cells and their neighbours.
Range cellsNeeded(const LatticeShare& share) {
  if (share.pieces.empty()) return {};
  Range all = share.pieces.front().box;
  for (const Piece& piece : share.pieces) {
    for (int axis = 0; axis < 3; ++axis) {
      all.lower[axis] = std::min(all.lower[axis], piece.box.lower[axis]);
      all.upper[axis] = std::max(all.upper[axis], piece.box.upper[axis]);
    }
  }
  return withNeighbours(all, share.lattice);
}

/// For each cell, whether open faces join it to a held side. On any other cells the matrix would be
/// singular.
std::vector<bool> reachedCells(const PermeabilityField& rock, const Lattice& size) {
  std::vector<bool> reached(static_cast<std::size_t>(size.nodeCount()));
  std::queue<Index> front;
  const auto enter = [&](const Index& cell, int axis) {
    const long long node = size.node(cell);
    if (reached[node] || !rock.isOpen(node, axis)) return;
    reached[node] = true;
    front.push(cell);
  };
  size.all().forEach([&](const Index& cell) {
    if (cell[heldAxis] == 0 || cell[heldAxis] == size.extents[heldAxis] - 1) enter(cell, heldAxis);
  });
  for (; !front.empty(); front.pop()) {
    for (int axis = 0; axis < size.dimensions; ++axis) {
      if (!rock.isOpen(size.node(front.front()), axis)) continue;
      for (const int step : {-1, 1}) {
        Index neighbour = front.front();
        neighbour[axis] += step;
        if (size.all().contains(neighbour)) enter(neighbour, axis);
      }
    }
  }
  return reached;
}

/// Warns of the permeable cells that are not reached. Throws InputError if no cell is reached.
void reportUnreached(const std::vector<bool>& reached, const Lattice& size, const std::string& path,
                     PermeabilityField& rock) {
  if (std::find(reached.begin(), reached.end(), true) == reached.end())
    throw InputError(path + ": no cell on the two held sides, across y, is active with ky above 0");
  long long enclosed = 0;
  for (long long cell = 0; cell < static_cast<long long>(reached.size()); ++cell) {
    bool isPermeable = false;
    for (int axis = 0; axis < size.dimensions; ++axis) isPermeable |= rock.isOpen(cell, axis);
    enclosed += isPermeable && !reached[cell] ? 1 : 0;
  }
  if (enclosed > 0)
    rock.warnings.push_back(
        formatted("%s: %lld permeable cell(s) are cut off from both held sides, and are treated as "
                  "inactive",
                  path.c_str(), enclosed));
}

}  // namespace

System reservoir(const Lattice& size, const ProblemRequest& request, const RCP<const Comm>& comm) {
  if (request.permeability.empty())
    throw InputError("reservoir needs --permeability=FILE, with all kx, then all ky, then all kz");
  if (size.dimensions == 1) throw InputError("reservoir needs two or three dimensions");
  const LatticeShare share = shareCells(size, request.regions, 1, *comm);
  const Range kept = cellsNeeded(share);
  PermeabilityField rock;
  std::vector<bool> reached;
  together(*comm, [&] {
    rock = readPermeability(request.permeability, size, kept);
    if (rock.zeros.empty()) return;
    reached = reachedCells(rock, size);
    reportUnreached(reached, size, request.permeability, rock);
  });
  const auto isActive = [&](long long cell) { return reached.empty() || reached[cell]; };

  Diffusion problem{[&](const Index& cell) {
    if (!isActive(size.node(cell))) return Conductivity{};
    Conductivity k = rock.values[kept.offset(cell)];
    for (int axis = 0; axis < 3; ++axis) k[axis] /= request.cell[axis] * request.cell[axis];
    return k;
  }};
  problem.dirichlet = {false, false, false};
  problem.dirichlet[heldAxis] = true;
  problem.absorption = [&](const Index& cell) { return isActive(size.node(cell)) ? 0.0 : 1.0; };
  System system = assembleDiffusion(problem, share, comm);
  system.warnings = rock.warnings;
  if (reached.empty()) return system;

  const std::vector<double> sources = localValuesOf(*system.b);
  const std::vector<GlobalOrdinal> rows = localRowsOf(*system.A).rows;
  std::vector<double> b(sources.size());
  for (std::size_t row = 0; row < b.size(); ++row) b[row] = isActive(rows[row]) ? sources[row] : 0;
  system.b = vectorOf(rowMapOf(*system.A), b);
  return system;
}

}  // namespace RegionMG::Driver
