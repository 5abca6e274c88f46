#include "RegionMGDriver_Outputs.hpp"

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_MatrixFiles.hpp"
#include "RegionMGDriver_Meshes.hpp"
#include "RegionMGDriver_OutputFile.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

struct NamedFile {
  std::string option;
  std::string path;  ///< Empty if the option is not given.
};

std::string matrixFile(const Options& options) { return options.systemPrefix + "-A.mtx"; }
std::string rhsFile(const Options& options) { return options.systemPrefix + "-b.mtx"; }

std::vector<NamedFile> inputsOf(const Options& options) {
  std::vector<NamedFile> files = {{"--matrix", options.matrix},
                                  {"--rhs", options.rhs},
                                  {"--mesh", options.mesh},
                                  {"--permeability", options.permeability},
                                  {"--xml", options.xml}};
  if (!options.mesh.empty())
    for (const std::string& piece : filesOfMesh(options.mesh)) files.push_back({"--mesh", piece});
  return files;
}

std::vector<NamedFile> outputsOf(const Options& options) {
  std::vector<NamedFile> files;
  if (!options.output.empty()) files.push_back({"--output", options.output});
  if (!options.json.empty()) files.push_back({"--json", options.json});
  if (!options.systemPrefix.empty())
    for (const std::string& path : {matrixFile(options), rhsFile(options)})
      files.push_back({"--write-system", path});
  return files;
}

void requireDistinct(const std::vector<NamedFile>& outputs, std::vector<NamedFile> others) {
  for (const NamedFile& output : outputs) {
    for (const NamedFile& other : others)
      if (!other.path.empty() && wouldReplace(output.path, other.path))
        throw InputError(output.option + " would replace " + other.path + ", the file of " +
                         other.option + "; choose another name than " + output.path);
    others.push_back(output);
  }
}

}  // namespace

void requireUsableOutputs(const Options& options, const Comm& comm) {
  const std::vector<NamedFile> outputs = outputsOf(options);
  together(comm, [&] {
    if (comm.getRank() == 0) requireDistinct(outputs, inputsOf(options));
  });
  for (const NamedFile& output : outputs) requireWritable(output.path, comm);
}

void writeOutputs(const Options& options, const System& system, const Report& report,
                  const Comm& comm) {
  if (!options.systemPrefix.empty()) {
    writeMatrix(matrixFile(options), *system.A, comm);
    writeVector(rhsFile(options), *system.b, comm);
  }
  if (!options.output.empty() && report.solution.converged) {
    if (system.writeSolution)
      system.writeSolution(options.output, *report.solution.x);
    else
      writeVector(options.output, *report.solution.x, comm);
  }
  if (!options.json.empty()) writeText(options.json, comm, toJson(report));
}

}  // namespace RegionMG::Driver
