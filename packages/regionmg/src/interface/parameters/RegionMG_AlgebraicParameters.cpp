#include "RegionMG_AlgebraicParameters.hpp"

namespace RegionMG::Details {
namespace {

ClassicalSettings parseClassical(const Entries& values) {
  ClassicalSettings settings;
  settings.threshold = values.get<double>("classical: strength threshold");
  if (values.word("classical: coarsening") == "PMIS") settings.splitting = Splitting::Pmis;
  const std::string interpolation = values.word("classical: interpolation");
  if (interpolation == "MM-ext") settings.interpolation = ClassicalInterpolation::Extended;
  if (interpolation == "direct") settings.interpolation = ClassicalInterpolation::Direct;
  settings.mostEntries = values.get<int>("classical: max entries per row");
  settings.truncation = values.get<double>("classical: truncation factor");
  return settings;
}

/// Whether a parameter whose name starts so differs from its default.
bool isTuned(const Entries& values, const std::string& family) {
  const std::vector<ParameterSpec>& table = parameterTable();
  return std::any_of(table.begin(), table.end(), [&](const ParameterSpec& spec) {
    return std::string(spec.name).rfind(family, 0) == 0 && values.differsFromDefault(spec);
  });
}

AlgebraicMethod methodOf(const Entries& values, const std::string& name) {
  if (name == "classical") return AlgebraicMethod::Classical;
  if (name != "auto") return AlgebraicMethod::Aggregation;
  const bool classical = isTuned(values, "classical: ");
  if (classical == (isTuned(values, "aggregation: ") || isTuned(values, "sa: ")))
    return AlgebraicMethod::Auto;
  return classical ? AlgebraicMethod::Classical : AlgebraicMethod::Aggregation;
}

}  // namespace

std::vector<ParameterSpec> algebraicParameters() {
  using namespace Spec;
  return {
      plain("multigrid algorithm", Type::Name, Place::Level, "auto",
            "For unstructured regions and algebraic levels: sa, unsmoothed, classical, or a "
            "registered name. auto is classical for one equation whose coefficients jump or "
            "convect in many rows or on small levels below boxes, and otherwise sa. Changing a "
            "parameter of only one of the two selects that one."),
      number(
          "aggressive levels", Type::Int, Place::Level, "-1", -1, unbounded,
          "The first so many algebraic coarsenings are aggressive, which makes the hierarchy "
          "cheaper and the iterations more. With -1, auto decides, and a named method has none."),
      number("classical: strength threshold", Type::Double, Place::Level, "0.25", 0, 1,
             "A coupling is strong if it has the opposite sign to the diagonal and at least this "
             "share of the size of the row's largest such coupling."),
      choice("classical: coarsening", Place::Level, {"HMIS", "PMIS"},
             "PMIS keeps fewer points and does not depend on the ranks; HMIS converges faster."),
      choice("classical: interpolation", Place::Level, {"MM-ext+i", "MM-ext", "direct"},
             "direct uses coarse neighbours only; the others reach two steps."),
      number("classical: max entries per row", Type::Int, Place::Level, "4", 0, unbounded,
             "A row of the prolongator keeps its largest weights, and its sum. 0 keeps all."),
      number("classical: truncation factor", Type::Double, Place::Level, "0", 0, 1,
             "Weights below this share of their row's largest are dropped too."),
      number("aggregation: drop tol", Type::Double, Place::Level, "", 0, unbounded,
             "Couplings up to this times the root of the two diagonal entries are weak. If unset, "
             "a scalar problem's are judged against the strongest of their row."),
      plain("aggregation: drop scheme", Type::Name, Place::Level, "classical",
            "With distance laplacian, the tolerance (by default 0.02) applies to a Laplacian made "
            "from the Coordinates, which suits stretched elements. MueLu's other schemes count as "
            "classical."),
      number("sa: damping factor", Type::Double, Place::Level, "1.33", 0, 2,
             "Of the prolongator's smoothing step, over the spectral radius."),
      plain("repartition: enable", Type::Bool, Place::Level, "true",
            "Moves small algebraic levels onto fewer ranks."),
      number("repartition: min rows per proc", Type::Int, Place::Level, "800", 0, unbounded,
             "What counts as small."),

      number("relaxation: inner sweeps", Type::Int, Place::SmootherParams, "1", 0, 1e6,
             "For \"relaxation: type\" = Two-stage Gauss-Seidel or Two-stage Symmetric "
             "Gauss-Seidel: the degree of the polynomial that replaces the triangular solve."),
      choice("ruiz: factorization", Place::SmootherParams, {"ILUT", "ILU(0)"},
             "What RUIZ-ILUT asks Ifpack2 for, on each rank's block."),
      number("fact: ilut level-of-fill", Type::Double, Place::SmootherParams, "1.5", 1, unbounded,
             "For RUIZ-ILUT: about the most entries in the factors, over those in the block."),
      number("fact: drop tolerance", Type::Double, Place::SmootherParams, "0.01", 0, unbounded,
             "For RUIZ-ILUT: fill below this share of its row's mean magnitude is dropped."),
      choice("ruiz: scaling", Place::SmootherParams, {"U", "L and U", "none"},
             "The factors whose rows and columns are scaled to a largest magnitude of 1."),
      choice("ruiz: triangular solve", Place::SmootherParams, {"Jacobi", "direct"},
             "A factor on which Jacobi diverges is solved directly anyway."),
      number("ruiz: lower sweeps", Type::Int, Place::SmootherParams, "4", 1, 1e6,
             "Jacobi sweeps from zero with L. The first needs no product."),
      number("ruiz: upper sweeps", Type::Int, Place::SmootherParams, "4", 1, 1e6,
             "The same with U."),
  };
}

AlgebraicSettings parseAlgebraic(const Entries& values) {
  AlgebraicSettings settings;
  settings.name = values.word("multigrid algorithm");
  const std::optional<AlgebraicFactory> factory = algebraicFactories().find(settings.name);
  if (!factory)
    throw InputError(text("\"multigrid algorithm\" is \"", settings.name, "\", but must be one of ",
                          joined(algebraicFactories().names(), ", ")));
  settings.factory = *factory;
  settings.method = methodOf(values, lowerCase(settings.name));
  settings.classical = parseClassical(values);
  settings.aggregation = {
      lowerCase(settings.name) != "unsmoothed", values.get<double>("sa: damping factor"),
      values.ifSet("aggregation: drop tol"), lowerCase(values.word("aggregation: drop scheme"))};
  if (const int levels = values.get<int>("aggressive levels"); levels >= 0)
    settings.aggressiveLevels = levels;
  if (values.get<bool>("repartition: enable"))
    settings.leastRowsPerRank = values.get<int>("repartition: min rows per proc");
  return settings;
}

// Another smoother's parameter passes at its default, as getValidParameters() lists it. Ifpack2 and
// users' smoothers check their own lists.
void checkSparseSmoother(const std::string& type, const Teuchos::ParameterList& params) {
  const std::string key = lowerCase(type);
  const bool ruiz = key == "ruiz-ilut";
  if (!ruiz && key != "auto" && key != "relaxation" && key != "chebyshev") return;
  for (auto item = params.begin(); item != params.end(); ++item) {
    const std::string& name = params.name(item);
    const ParameterSpec* spec = findParameter(name);
    const bool known = spec != nullptr && spec->place == Place::SmootherParams;
    if (!known && ruiz) throw InputError(unknownNameMessage(name, true));
    if (!known || isUnset(*spec, params.entry(item))) continue;

    Entries values;
    values.set(name, checked(*spec, params.entry(item)));
    const bool ofRuiz = name.rfind("ruiz: ", 0) == 0 || name.rfind("fact: ", 0) == 0;
    const bool shared = name == "relaxation: sweeps" || name == "relaxation: damping factor";
    if (ofRuiz != ruiz && !shared && values.differsFromDefault(*spec))
      throw InputError(text('"', name, "\" is no parameter of the smoother ", type,
                            ruiz ? "" : "; it needs \"smoother: type\" = RUIZ-ILUT"));
  }
}

}  // namespace RegionMG::Details
