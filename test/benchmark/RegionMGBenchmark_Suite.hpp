#ifndef REGIONMGBENCHMARK_SUITE_HPP
#define REGIONMGBENCHMARK_SUITE_HPP

#include <iosfwd>
#include <string>
#include <vector>

#include "RegionMGDriver_Gallery.hpp"

namespace RegionMG::Benchmark {

/// A problem, and what to run on it.
struct Case {
  std::string problem;                    ///< Of the gallery; empty for a mesh.
  std::vector<std::string> solvers = {};  ///< The starts of their names; all if empty.
  bool withKernels = true;
  std::string file = {};  ///< The mesh, or the reservoir's permeability.
  int refinements = 0;
  std::string assignments = {};  ///< Parameters for RegionMG.
};

/// The problems that are run when none is named, each with the peers that suit it. Those that need
/// an optional package or a file in the data folder are left out without it, with a note.
std::vector<Case> standardSuite(const std::string& dataFolder, std::ostream& notes);

/// The system, with the size and other details of the request. Collective; throws InputError.
Driver::System buildCase(const Case& one, Driver::ProblemRequest request,
                         const Teuchos::RCP<const Driver::Comm>& comm);

}  // namespace RegionMG::Benchmark

#endif
