#include "RegionMGBenchmark_Settings.hpp"

#include "RegionMG_Error.hpp"

namespace RegionMG::Benchmark {

std::vector<Option> optionTable(Settings& s) {
  return {
      {"--rows", "A,B", "rows of the suite, or the groups layout, bare and none (all)",
       [&](const auto& value) { s.rows = commaSeparated(value); }},
      {"--problems", "A,B", "problems of the gallery, in place of the whole suite",
       [&](const auto& value) { s.problems = commaSeparated(value); }},
      {"--meshes", "FILE,FILE", "Exodus II files, likewise",
       [&](const auto& value) { s.meshes = commaSeparated(value); }},
      {"--data", "FOLDER", "where the suite finds spe10/ and meshes/ ($REGIONMG_TEST_DATA_DIR)",
       [&](const auto& value) { s.data = value; }},
      {"--refine", "R", "halve a mesh's edges R times",
       [&](const auto& value) { s.request.refinements = nonNegativeInteger(value); }},
      {"--elasticity", "", "on a mesh, in place of Poisson",
       [&](const auto&) { s.request.elasticity = true; }},
      {"--bare", "", "give RegionMG the matrix alone", [&](const auto&) { s.bare = true; }},
      {"--numbering", "NAME", "renumber the rows: natural, rcm, morton, random or component",
       [&](const auto& value) { s.numbering = numberingNamed(value); }},
      {"--solvers", "A,B", "solvers, by their names or the starts of them (all that suit)",
       [&](const auto& value) { s.solvers = commaSeparated(value); }},
      {"--peers-from", "FILE", "run only the peer that won each row in these --results",
       [&](const auto& value) { s.peersFrom = value; }},
      {"--size", "N|NXxNY[xNZ]", "instead of each problem's own",
       [&](const auto& value) { s.request.size = sizeOf(latticeOf(value), 3); }},
      {"--regions", "AxB[xC]", "cut the lattice into regions",
       [&](const auto& value) { s.request.regions = latticeOf(value).extents; }},
      {"--permeability", "FILE", "the reservoir's kx, ky and kz, on the cells of --size",
       [&](const auto& value) { s.request.permeability = value; }},
      {"--cell", "DXxDYxDZ", "the widths of its cells (20x10x2)",
       [&](const auto& value) { s.request.cell = cellOf(value); }},
      {"--runs", "N", "the runs after the cold one (5)",
       [&](const auto& value) { s.rules.runs = nonNegativeInteger(value); }},
      {"--stop-at", "F", "stop a peer at F times the time of the best peer so far (1.3)",
       [&](const auto& value) {
         s.rules.stopAt = positiveReal(value);
         if (s.rules.stopAt < 1) throw InputError("a number from 1");
       }},
      {"--no-kernels", "", "do not time RegionMG's kernels",
       [&](const auto&) { s.kernels = false; }},
      {"--results", "FILE", "append the figures; the tables and the chart cover the whole file",
       [&](const auto& value) { s.results = value; }},
      {"--report", "", "time nothing; show the --rows that --results holds",
       [&](const auto&) { s.reportOnly = true; }},
      {"--markdown", "FILE", "write the tables as Markdown too",
       [&](const auto& value) { s.markdown = value; }},
      {"--chart", "FILE", "draw the ratios to the best peer as SVG",
       [&](const auto& value) { s.chart = value; }},
      {"--max-iterations", "N", "a solver that would need more fails (300)",
       [&](const auto& value) { s.maxIterations = positiveInteger(value); }},
      {"--iterations-table", "", "time nothing; print RegionMG's iterations with each smoother",
       [&](const auto&) { s.iterationsTable = true; }},
      {"--set", "\"NAME=VALUE; ...\"", "parameters for RegionMG",
       [&](const auto& value) { s.assignments = value; }},
      {"--belos", "NAME", "Belos's CG for RegionMG and MueLu (Block CG)",
       [&](const auto& value) { s.belosCg = value; }},
      {"--require-convergence", "", "stop no peer, and exit with status 1 if one fails",
       [&](const auto&) { s.requireConvergence = true; }},
      {"--help", "", "print this text", [&](const auto&) { s.help = true; }},
  };
}

}  // namespace RegionMG::Benchmark
