#ifndef REGIONMGDRIVER_ADAPTIVECASE_HPP
#define REGIONMGDRIVER_ADAPTIVECASE_HPP

#include "RegionMGDriver_Options.hpp"
#include "RegionMGDriver_Types.hpp"
#include "RegionMG_ForestSystem.hpp"

namespace RegionMG::Driver {

/// A problem on its first mesh.
struct AdaptiveCase {
  std::string description;
  Forest forest;
  ForestProblem problem;
  int cycles;  ///< The refinements by the estimator that are to follow.
  double tolerance;
  std::vector<std::string> warnings = {};
  bool ofBoxes = true;  ///< Whether its cells have right angles.
};

/// The one that --problem or --mesh names. Collective; throws InputError.
AdaptiveCase adaptiveCase(const Options& options, const RCP<const Comm>& comm);

/// Throws InputError on every rank unless there is memory to solve on so many cells. "what" starts
/// the message.
void requireRoomFor(const AdaptiveCase& one, double cells, const std::string& what,
                    const Comm& comm);

/// Writes a VTK unstructured grid, with `u` or `displacement` at the points and each cell's `level`
/// and `rank`. Collective; throws InputError.
void writeVtu(const std::string& path, const Forest& forest, const NodalSolution& solution,
              const Comm& comm);

}  // namespace RegionMG::Driver

#endif
