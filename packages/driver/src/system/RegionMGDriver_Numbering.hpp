#ifndef REGIONMGDRIVER_NUMBERING_HPP
#define REGIONMGDRIVER_NUMBERING_HPP

#include <string>
#include <vector>

#include "RegionMGDriver_Types.hpp"

namespace RegionMG::Driver {

struct LocalRows;
struct System;

/// Orders in which applications number their rows. All but Component keep a node's unknowns
/// together.
enum class Numbering {
  Natural,   ///< As the source has them.
  Rcm,       ///< Reverse Cuthill-McKee.
  Morton,    ///< Along a Z-shaped curve.
  Random,    ///< Natural, then shuffled within each rank's run.
  Component  ///< The first unknown of every node, then the second, and so on.
};

/// Throws InputError with the names that there are.
Numbering numberingNamed(const std::string& name);
std::string nameOf(Numbering numbering);

/// Where a rank's run starts, if so many items are dealt out in equal runs.
inline long long runStart(long long items, int rank, int ranks) { return items * rank / ranks; }

/// The new number of each of the system's nodes, on every rank. `rows` are this rank's rows of its
/// matrix. Collective; throws InputError.
std::vector<int> numberNodes(Numbering numbering, const System& system, const LocalRows& rows,
                             int nodes, const Comm& comm);

}  // namespace RegionMG::Driver

#endif
