#include "RegionMG_AlgebraicParameters.hpp"

namespace RegionMG::Details {

std::vector<ParameterSpec> algebraicParameters() {
  using namespace Spec;
  return {
      plain("multigrid algorithm", Type::Name, Place::Level, "sa",
            "For unstructured regions and algebraic levels: sa, unsmoothed, or a registered name."),
      number("aggregation: drop tol", Type::Double, Place::Level, "", 0, unbounded,
             "Couplings up to this times the root of the two diagonal entries are weak. If unset, "
             "a scalar problem's are judged against the strongest of their row."),
      number("sa: damping factor", Type::Double, Place::Level, "1.33", 0, 2,
             "Of the prolongator's smoothing step, over the spectral radius."),
      plain("repartition: enable", Type::Bool, Place::Level, "true",
            "Moves small algebraic levels onto fewer ranks."),
      number("repartition: min rows per proc", Type::Int, Place::Level, "800", 0, unbounded,
             "What counts as small."),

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
  settings.aggregation = {lowerCase(settings.name) == "sa",
                          values.get<double>("sa: damping factor"),
                          values.ifSet("aggregation: drop tol")};
  if (values.get<bool>("repartition: enable"))
    settings.leastRowsPerRank = values.get<int>("repartition: min rows per proc");
  return settings;
}

void checkSparseSmoother(const std::string& /*type*/, const Teuchos::ParameterList& /*params*/) {}

}  // namespace RegionMG::Details
