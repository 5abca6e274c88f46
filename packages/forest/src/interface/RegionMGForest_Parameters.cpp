#include "RegionMGForest_Parameters.hpp"

#include "RegionMG_Entries.hpp"
#include "RegionMG_Parameters.hpp"
#include "RegionMG_SettingsParser.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

/// The largest coarse mesh that is factored. Its rows are long, and one rank does it all.
constexpr int largestDirect = 3000;

Entries entriesOf(const Teuchos::ParameterList& list) {
  Entries entries;
  for (auto item = list.begin(); item != list.end(); ++item)
    if (const ParameterSpec* spec = findParameter(list.name(item));
        spec != nullptr && !isUnset(*spec, list.entry(item)))
      entries.set(spec->name, checked(*spec, list.entry(item)));
  return entries;
}

[[noreturn]] void refuse(const char* name, const std::string& value, const char* choices) {
  throw InputError(text('"', name, "\" is \"", value, "\", but on a forest it must be ", choices));
}

Smoothing smoothingOf(const Entries& entries, const ForestProblem& problem) {
  const std::string type = lowerCase(entries.word("smoother: type"));
  if (type != "auto" && type != "chebyshev" && type != "relaxation")
    refuse("smoother: type", entries.word("smoother: type"), "auto, CHEBYSHEV or RELAXATION");
  const Entries given = entriesOf(entries.get<Teuchos::ParameterList>("smoother: params"));
  Smoothing smoothing;
  smoothing.jacobi = type == "relaxation";
  if (smoothing.jacobi && given.has("relaxation: type") &&
      lowerCase(given.word("relaxation: type")) != "jacobi")
    refuse("relaxation: type", given.word("relaxation: type"), "Jacobi");
  const char* steps = smoothing.jacobi ? "relaxation: sweeps" : "chebyshev: degree";
  // Penalties and coupled components spread the eigenvalues of the rough modes.
  const bool plain = !problem.discontinuous && problem.equation == ForestProblem::Equation::Laplace;
  smoothing.steps = given.has(steps) ? given.get<int>(steps) : plain ? 2 : 4;
  if (smoothing.steps < 1) refuse(steps, "0", "at least 1");
  smoothing.damping = given.ifSet("relaxation: damping factor");
  smoothing.largest = given.ifSet("chebyshev: max eigenvalue");
  smoothing.smallest = given.ifSet("chebyshev: min eigenvalue");
  smoothing.ratio = given.ifSet("chebyshev: ratio eigenvalue").value_or(plain ? 4 : 7);
  smoothing.boost = given.get<double>("chebyshev: boost factor");
  smoothing.lanczosSteps = given.get<int>("chebyshev: eigenvalue max iterations");
  return smoothing;
}

}  // namespace

CycleSettings takeCycleSettings(Teuchos::ParameterList& params, const ForestProblem& problem) {
  validateParameters(params);
  params = unwrapped(params);
  const Entries entries = entriesOf(params);
  if (const std::string cycle = entries.word("cycle type"); cycle != "auto" && cycle != "V")
    refuse("cycle type", cycle, "V");
  if (entries.word("smoother: pre or post") != "both")
    refuse("smoother: pre or post", entries.word("smoother: pre or post"), "both");
  for (const char* name : {"smoother: pre type", "smoother: post type", "smoother: pre params",
                           "smoother: post params", "grid: dimensions", "number of equations"})
    if (entries.has(name) && entries.differsFromDefault(*findParameter(name)))
      throw InputError(text('"', name, "\" has no meaning on a forest; leave it out"));

  CycleSettings settings;
  settings.smoothing = smoothingOf(entries, problem);
  // Only a cycle with 64-bit vectors is safe under any solver, as "mixed" promises.
  if (entries.has("precision") && entries.word("precision") != "single")
    settings.elementBytes = sizeof(double);
  const std::string verbosity = entries.word("verbosity");
  settings.verbose = verbosity != "none" && verbosity != "low";

  params.remove("problem: type", false);
  params.remove("smoother: type", false);
  params.remove("smoother: params", false);
  params.set("precision", "full");
  params.set("verbosity", verbosity == "none" ? "none" : "low");
  params.set("structured: algorithm", "none");
  if (!entries.has("coarse: max size")) params.set("coarse: max size", largestDirect);
  return settings;
}

}  // namespace RegionMG::Details::Adaptive
