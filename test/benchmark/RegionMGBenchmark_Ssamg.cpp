// hypre's SSAMG as the preconditioner of its own CG, on its own semi-structured matrix. It came
// with hypre 3.

#include <algorithm>

#include "RegionMGBenchmark_SStructSystem.hpp"
#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Partition.hpp"

namespace RegionMG::Benchmark {

#if HYPRE_RELEASE_NUMBER >= 30000

namespace {

constexpr int points = 7;
constexpr std::array<Index, points> star = {
    {{0, 0, 0}, {-1, 0, 0}, {1, 0, 0}, {0, -1, 0}, {0, 1, 0}, {0, 0, -1}, {0, 0, 1}}};

/// An entry that fits no stencil. hypre numbers those of a row after its stencil's points.
struct GraphEntry {
  int part;
  Index at;
  HYPRE_Int number;
  double value;
};

void fillMatrix(const Task& task, const PartRows& parts, SStructSystem& system) {
  HypreHandle<HYPRE_SStructStencil> stencil(HYPRE_SStructStencilDestroy);
  HYPRE_SStructStencilCreate(3, points, stencil.out());
  for (int point = 0; point < points; ++point)
    HYPRE_SStructStencilSetEntry(stencil, point, cornerOf(star[point]).data(), 0);
  for (int part = 0; part < parts.parts; ++part)
    HYPRE_SStructGraphSetStencil(system.graph, part, 0, stencil);

  const LocalRows rows = localRowsOf(*task.system.A);
  const auto cellOf = [&, cells = parts.lattice.all().size()](GlobalOrdinal row) {
    return std::pair{static_cast<int>(row / cells), parts.lattice.indexOf(row % cells)};
  };
  std::vector<double> stencilValues(points * rows.rows.size());
  std::vector<GraphEntry> others;
  for (std::size_t row = 0; row < rows.rows.size(); ++row) {
    const auto [part, from] = cellOf(rows.rows[row]);
    HYPRE_Int number = points;
    for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
      const auto [toPart, to] = cellOf(rows.columns[at]);
      const Index offset = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
      const auto point = std::find(star.begin(), star.end(), offset) - star.begin();
      if (toPart == part && point < points) {
        stencilValues[points * row + point] = rows.values[at];
        continue;
      }
      HYPRE_SStructGraphAddEntries(system.graph, part, cornerOf(from).data(), 0, toPart,
                                   cornerOf(to).data(), 0);
      others.push_back({part, from, number++, rows.values[at]});
    }
  }
  HYPRE_SStructGraphAssemble(system.graph);

  HYPRE_SStructMatrixCreate(rawComm(*task.comm), system.graph, system.A.out());
  HYPRE_SStructMatrixInitialize(system.A);
  std::array<HYPRE_Int, points> numbers = {0, 1, 2, 3, 4, 5, 6};
  system.forEachBox([&](int part, HYPRE_Int* lower, HYPRE_Int* upper, std::size_t first) {
    HYPRE_SStructMatrixSetBoxValues(system.A, part, lower, upper, 0, points, numbers.data(),
                                    &stencilValues[points * first]);
  });
  for (GraphEntry& entry : others)
    HYPRE_SStructMatrixSetValues(system.A, entry.part, cornerOf(entry.at).data(), 0, 1,
                                 &entry.number, &entry.value);
  HYPRE_SStructMatrixAssemble(system.A);
}

// hypre's codes for its options.
constexpr int l1Jacobi = 2;
constexpr int structuredInterpolation = -1;
constexpr int boomerAmg = 1;

/// The fastest variant of its authors: l1-Jacobi, skip, and BoomerAMG from the seventh level.
Trial solveInPlace(const Task& task) {
  const PartRows& parts = task.system.partRows.value();
  SStructSystem system(task, parts);
  fillMatrix(task, parts, system);

  HypreHandle<HYPRE_SStructSolver> cycle(HYPRE_SStructSSAMGDestroy);
  HYPRE_SStructSSAMGCreate(rawComm(*task.comm), cycle.out());
  HYPRE_SStructSSAMGSetMaxIter(cycle, 1);
  HYPRE_SStructSSAMGSetTol(cycle, 0);
  HYPRE_SStructSSAMGSetZeroGuess(cycle);
  HYPRE_SStructSSAMGSetInterpType(cycle, structuredInterpolation);
  HYPRE_SStructSSAMGSetRelaxType(cycle, l1Jacobi);
  HYPRE_SStructSSAMGSetRelaxWeight(cycle, 1.5);
  HYPRE_SStructSSAMGSetSkipRelax(cycle, 1);
  HYPRE_SStructSSAMGSetMaxLevels(cycle, 7);
  HYPRE_SStructSSAMGSetCoarseSolverType(cycle, boomerAmg);
  HYPRE_SStructSSAMGSetNumCoarseRelax(cycle, 1);
  return system.runCg(cycle, HYPRE_SStructSSAMGSolve, HYPRE_SStructSSAMGSetup);
}

/// The same system, with a box of every part on every rank.
System withEveryPartCut(const System& system, const Comm& comm) {
  System cut;
  PartRows& parts = cut.partRows.emplace(system.partRows.value());
  parts.owned.clear();
  std::vector<GlobalOrdinal> rows;
  for (const PartBox& share : partitionParts(parts.lattice, 1, comm.getRank(), comm.getSize())) {
    for (int part = 0; part < parts.parts; ++part) {
      parts.owned.push_back({part, share.box});
      share.box.forEach([&](const Index& at) {
        rows.push_back(part * parts.lattice.all().size() + parts.lattice.node(at));
      });
    }
  }
  cut.A = onRows(system.A, rows);
  cut.b = onMap(*system.b, rowMapOf(*cut.A));
  return cut;
}

/// hypre 3.1 crashes in setup if two ranks share one part but not all of their parts. Where that
/// can happen it gets another balanced distribution, and moving the rows is not timed.
Trial ssamg(const Task& task) {
  const int parts = task.system.partRows.value().parts;
  const int ranks = task.comm->getSize();
  if (parts % ranks == 0 || ranks % parts == 0) return solveInPlace(task);
  const System cut = withEveryPartCut(task.system, *task.comm);
  Trial trial = solveInPlace({cut, task.comm, task.limits, task.belosCg, task.mostSeconds});
  trial.x = onMap(*trial.x, rowMapOf(*task.system.A));
  return trial;
}

}  // namespace

std::vector<Contender> ssamgContenders() {
  return {
      {"ssamg", true, ssamg, [](const Task& task) { return task.system.partRows.has_value(); }}};
}

#else

std::vector<Contender> ssamgContenders() { return {}; }

#endif

}  // namespace RegionMG::Benchmark
