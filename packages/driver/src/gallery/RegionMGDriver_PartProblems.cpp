#include "RegionMGDriver_PartProblems.hpp"

#include <optional>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Diffusion.hpp"
#include "RegionMGDriver_Text.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

struct Cell {
  int part;
  Index at;
};

/// Cells of another part, each coupled to the same face with this strength.
struct Contact {
  int part;
  Range cells;
  double strength;
};

struct Parts {
  std::vector<Conductivity> conductivity;  ///< One for each part.
  /// What a cell meets where a step along an axis takes it out of its part, to `beyond`; nothing
  /// at the outer boundary.
  std::function<std::optional<Contact>(int part, const Index& beyond, int axis)> contact;
  /// Cells of part 0 that lie under another part. Their rows are those of the identity.
  Range covered = {};
};

class PartAssembler {
 public:
  PartAssembler(const Parts& parts, const Lattice& lattice) : parts_(parts), lattice_(lattice) {}

  GlobalOrdinal rowOf(const Cell& cell) const {
    return cell.part * lattice_.all().size() + lattice_.node(cell.at);
  }

  /// Returns the row's right-hand side.
  double addRow(const Cell& cell, LocalRows& rows) const {
    const bool live = isLive(cell);
    double diagonal = live ? 0 : 1;
    double rhs = 0;
    for (int face = 0; live && face < 6; ++face) {
      const int axis = face / 2;
      const double own = parts_.conductivity[cell.part][axis];
      Index next = cell.at;
      next[axis] += face % 2 == 0 ? -1 : 1;
      const auto contact = isLive({cell.part, next}) ? Contact{cell.part, {next, next}, own}
                                                     : parts_.contact(cell.part, next, axis);
      if (!contact) {
        diagonal += own;
        if (next[2] < 0) rhs = own;
        continue;
      }
      contact->cells.forEach([&](const Index& at) {
        rows.add(rowOf({contact->part, at}), -contact->strength);
        diagonal += contact->strength;
      });
    }
    rows.add(rowOf(cell), diagonal);
    rows.endRow(rowOf(cell));
    return rhs;
  }

 private:
  bool isLive(const Cell& cell) const {
    return lattice_.all().contains(cell.at) &&
           !(cell.part == 0 && parts_.covered.contains(cell.at));
  }

  const Parts& parts_;
  const Lattice& lattice_;
};

System assembleParts(const Parts& parts, const Lattice& lattice, const RCP<const Comm>& comm) {
  const int count = static_cast<int>(parts.conductivity.size());
  const double cells = count * lattice.nodeCount();
  requireRoomFor(*comm, cells, 7 * cells, formatted("a --size that makes %.4g cells", cells));
  System system;
  system.partRows = {count, lattice,
                     partitionParts(lattice, count, comm->getRank(), comm->getSize())};

  std::size_t rowCount = 0;
  for (const PartBox& owned : system.partRows->owned) rowCount += owned.box.size();
  LocalRows rows;
  rows.reserve(rowCount, 7);
  std::vector<double> rhs;
  rhs.reserve(rowCount);
  const PartAssembler assembler(parts, lattice);
  for (const PartBox& owned : system.partRows->owned) {
    const Range& box = owned.box;
    box.forEach([&](const Index& at) { rhs.push_back(assembler.addRow({owned.part, at}, rows)); });
    system.layout.addBox(owned.part, box.lower, box.upper,
                         {rows.rows.end() - box.size(), rows.rows.end()});
  }
  // For numbering, the parts lie side by side along i.
  system.position = [lattice](GlobalOrdinal node) {
    const long long part = node / lattice.all().size();
    Position at = positionOf(lattice.indexOf(node % lattice.all().size()));
    at[0] += static_cast<double>(part * lattice.extents[0]);
    return at;
  };
  system.A = assembleMatrix(std::move(rows), comm);
  system.b = vectorOf(rowMapOf(*system.A), rhs);
  return system;
}

/// Parts 0 and 1 below 2 and 3, in the plane of i and j. Each conducts 100 times as well along its
/// strong axis, if it has one.
auto cubes(const std::vector<int>& strongAxes) {
  return [=](const Lattice& size) {
    std::vector<Conductivity> k(4, {1, 1, 1});
    for (std::size_t part = 0; part < strongAxes.size(); ++part) k[part][strongAxes[part]] = 100;
    const auto contact = [=](int part, Index beyond, int axis) -> std::optional<Contact> {
      const int bit = 1 << axis;
      if (axis == 2 || (beyond[axis] < 0) != ((part & bit) != 0)) return std::nullopt;
      beyond[axis] = beyond[axis] < 0 ? size.extents[axis] - 1 : 0;
      return Contact{
          part ^ bit, {beyond, beyond}, harmonicMean(k[part][axis], k[part ^ bit][axis])};
    };
    return Parts{k, contact};
  };
}

/// Three parts around one edge along k: 1 is north of 0, 2 is east of 0, and 1's east is 2's north.
Parts threePoint(const Lattice& size) {
  const int n = size.extents[0];
  if (size.extents[1] != n) throw InputError("three-point needs a --size with NX equal to NY");
  const auto contact = [n](int part, const Index& beyond, int) -> std::optional<Contact> {
    const auto [i, j, k] = beyond;
    const auto cell = [](int other, const Index& at) { return Contact{other, {at, at}, 1}; };
    if (part == 0 && j == n) return cell(1, {i, 0, k});
    if (part == 1 && j < 0) return cell(0, {i, n - 1, k});
    if (part == 0 && i == n) return cell(2, {0, j, k});
    if (part == 2 && i < 0) return cell(0, {n - 1, j, k});
    if (part == 1 && i == n) return cell(2, {j, n - 1, k});
    if (part == 2 && j == n) return cell(1, {n - 1, i, k});
    return std::nullopt;
  };
  return {std::vector<Conductivity>(3, {1, 1, 1}), contact};
}

/// Part 1 refines the middle of part 0 by two. A fine cell's centre is 3/2 of its width from that
/// of the coarse cell next to it, which makes their coupling 2/3.
Parts samr(const Lattice& size) {
  Range covered;
  for (int axis = 0; axis < 3; ++axis) {
    const int n = size.extents[axis];
    if (n < 4 || n % 2 != 0) throw InputError("samr needs a --size that is even and at least 4");
    covered.lower[axis] = n / 4;
    covered.upper[axis] = n / 4 + n / 2 - 1;
  }
  const auto contact = [=](int part, const Index& beyond, int across) -> std::optional<Contact> {
    if (part == 0 && !covered.contains(beyond)) return std::nullopt;
    Range cells;
    for (int axis = 0; axis < 3; ++axis) {
      const int first = covered.lower[axis];
      if (part == 1) {
        cells.lower[axis] = cells.upper[axis] = (beyond[axis] + 2 * first) / 2;
      } else if (axis == across) {
        cells.lower[axis] = cells.upper[axis] = beyond[axis] == first ? 0 : size.extents[axis] - 1;
      } else {
        cells.lower[axis] = 2 * (beyond[axis] - first);
        cells.upper[axis] = cells.lower[axis] + 1;
      }
    }
    return Contact{1 - part, cells, 2.0 / 3};
  };
  return {std::vector<Conductivity>(2, {1, 1, 1}), contact, covered};
}

GalleryProblem partProblem(const char* name, const char* description,
                           const std::function<Parts(const Lattice&)>& describe) {
  const auto build = [=](const Lattice& size, const ProblemRequest& request,
                         const RCP<const Comm>& comm) {
    requireOwnRegions(request);
    if (size.dimensions != 3)
      throw InputError(request.name + " needs a --size in three dimensions");
    return assembleParts(describe(size), size, comm);
  };
  return {name, description, cube(80), 1e-6, build};
}

}  // namespace

std::vector<GalleryProblem> partProblems() {
  return {partProblem("cubes", "four disjoint parts side by side", cubes({})),
          partProblem("cubes-a", "the same, all 100 times as strong along i", cubes({0, 0, 0, 0})),
          partProblem("cubes-b", "the same, strong along i, j, i and j", cubes({0, 1, 0, 1})),
          partProblem("cubes-c", "the same, strong along i, k, k and j", cubes({0, 2, 2, 1})),
          partProblem("three-point", "three parts around one edge", threePoint),
          partProblem("samr", "a part, and a patch that refines its middle", samr)};
}

}  // namespace RegionMG::Driver
