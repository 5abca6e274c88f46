#ifndef REGIONMGDRIVER_OPTIONS_HPP
#define REGIONMGDRIVER_OPTIONS_HPP

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "RegionMGDriver_Lattice.hpp"
#include "RegionMGDriver_Numbering.hpp"

namespace RegionMG::Driver {

/// The command line of regionmg. An empty text is an option that was not given.
struct Options {
  bool help = false;

  std::string problem;
  std::optional<Lattice> size;
  std::optional<int> dimensions;
  std::optional<Lattice> regions;
  std::string permeability;
  std::optional<std::array<double, 3>> cell;
  std::optional<double> scale;

  std::string matrix;
  std::string rhs;
  std::optional<Lattice> grid;
  std::optional<int> equations;

  std::string mesh;
  std::optional<int> refinements;
  std::string physics;
  std::vector<std::string> dirichlet;

  bool bare = false;
  std::optional<Numbering> numbering;

  std::optional<int> adapt;
  std::string element;
  std::optional<int> trees;
  std::optional<int> modelRanks;

  std::string xml;
  std::vector<std::string> assignments;

  std::string solver = "auto";
  std::optional<double> tolerance;
  bool stopOnBackwardError = false;
  int maxIterations = 500;

  std::string output;
  std::string systemPrefix;
  std::string json;
};

/// Throws InputError for a wrong option, and for options that do not go together.
Options parseOptions(const std::vector<std::string>& arguments);

/// Whether they ask for a problem on a forest, which this build may lack.
bool isAdaptive(const Options& options);

void printProgramOptions(std::ostream& out);

}  // namespace RegionMG::Driver

#endif
