#ifndef REGIONMGBENCHMARK_SUITE_HPP
#define REGIONMGBENCHMARK_SUITE_HPP

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "RegionMGDriver_Gallery.hpp"
#include "RegionMGDriver_Numbering.hpp"

namespace RegionMG::Benchmark {

/// A problem, how it is handed over, and what to run on it.
struct Case {
  std::string row;                        ///< Its name in the suite: a group, a dash and the rest.
  std::string problem;                    ///< Of the gallery; empty for a mesh.
  std::vector<std::string> solvers = {};  ///< Their names, or the starts of them; all if empty.
  bool withKernels = false;
  std::string file = {};  ///< The mesh, or the reservoir's permeability.
  std::optional<int> refinements = {};
  bool elasticity = false;
  bool bare = false;
  std::optional<Driver::Numbering> numbering = {};
  std::string assignments = {};  ///< Parameters for RegionMG.
};

/// The rows with these names, or in these groups, in the suite's order; all if there are no names.
/// Throws InputError for an unknown name.
std::vector<Case> suiteRows(const std::vector<std::string>& names);

/// The rows that can run, with their files in the data folder. Those that lack the file or an
/// optional package are left out, with a note.
std::vector<Case> thoseAtHand(const std::vector<Case>& rows, const std::string& dataFolder,
                              std::ostream& notes);

/// A case as each side gets it. The peers of a bare matrix are still told its unknowns per node and
/// its coordinates, and get a node's unknowns together.
struct Sides {
  Driver::System ours;
  Driver::System peers;
};

/// With the size and other details of the request. Collective; throws InputError.
Sides buildCase(const Case& one, Driver::ProblemRequest request,
                const Teuchos::RCP<const Driver::Comm>& comm);

}  // namespace RegionMG::Benchmark

#endif
