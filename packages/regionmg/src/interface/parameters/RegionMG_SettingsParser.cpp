#include "RegionMG_SettingsParser.hpp"

#include <Teuchos_Array.hpp>

#include "RegionMG_AlgebraicParameters.hpp"
#include "RegionMG_DirectSolver.hpp"
#include "RegionMG_Entries.hpp"
#include "RegionMG_FactoryRegistry.hpp"
#include "RegionMG_MueLuDecks.hpp"
#include "RegionMG_OperatorSmoother.hpp"

namespace RegionMG::Details {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

/// A list with its "region N" and "level N" sublists.
struct Section {
  Entries values;
  std::map<int, Section> regions;
  std::map<int, Section> levels;
};

template <class Enum>
Enum chosen(const Entries& values, const char* name, std::initializer_list<Enum> inTableOrder) {
  const std::vector<std::string>& choices = findParameter(name)->choices;
  return inTableOrder
      .begin()[std::find(choices.begin(), choices.end(), values.word(name)) - choices.begin()];
}

/// Whether one of our smoothers, named in lower case, has a use for a parameter.
bool reads(const std::string& smoother, const std::string& name) {
  const std::string family = name.substr(0, name.find(':'));
  if (family == "relaxation") return smoother != "chebyshev";
  return family == smoother || (family == "chebyshev" && smoother == "auto" && target().device);
}

class Parser {
 public:
  explicit Parser(Departures& departures) : ignored_(departures.ignored) {}

  Section read(const ParameterList& list, Place place) {
    Section section;
    for (auto item = list.begin(); item != list.end(); ++item) {
      const std::string& name = list.name(item);
      const ParameterEntry& entry = list.entry(item);
      const int level = place == Place::Top ? numberedSublist(name, "level") : -1;
      const int region = place <= Place::Level ? numberedSublist(name, "region") : -1;
      const ParameterSpec* spec = findParameter(name);
      if (level >= 0 || region >= 0) {
        if (!entry.isList()) throw InputError(text('"', name, "\" must be a sublist"));
        (level >= 0 ? section.levels[level] : section.regions[region]) =
            read(list.sublist(name), level >= 0 ? Place::Level : Place::Region);
      } else if (spec != nullptr &&
                 (spec->place == Place::SmootherParams) == (place == Place::SmootherParams)) {
        if (spec->place < place)
          throw InputError(text('"', name, "\" cannot differ by ",
                                place == Place::Level ? "level" : "region",
                                "; move it out of the sublist"));
        if (!isUnset(*spec, entry)) section.values.set(name, checked(*spec, entry));
      } else if (isIgnoredName(name)) {
        ignored_.insert(name);
      } else if (name == "Factories" || name == "Hierarchy") {
        throw InputError(text("the sublist \"", name,
                              "\" belongs to MueLu's factory form; write the short form instead, "
                              "with names such as \"max levels\" and \"smoother: type\""));
      } else if (place != Place::Top || (name != "Coordinates" && name != "Nullspace")) {
        throw InputError(unknownNameMessage(name, place == Place::SmootherParams));
      }
    }
    return section;
  }

  SmootherSettings smoother(const char* parameter, const std::string& type,
                            const ParameterList& params) {
    SmootherSettings settings;
    settings.type = type;
    settings.params = params;
    settings.verbose = verbose_;
    const std::string key = lowerCase(type);
    for (auto item = params.begin(); item != params.end() && key == "ilu"; ++item) {
      const std::string& name = params.name(item);
      settings.sparseIlu =
          settings.sparseIlu || (name.rfind("ilu:", 0) != 0 && name.rfind("relaxation:", 0) != 0);
    }
    const bool ours = key == "auto" || key == "relaxation" || key == "chebyshev" || key == "line" ||
                      (key == "ilu" && !settings.sparseIlu);
    if (key != "none" && !smootherBuilders().find(type) && !isIfpack2Name(type))
      throw InputError(text('"', parameter, "\" is \"", type, "\", but must be none, one of ",
                            joined(smootherBuilders().names(), ", "), ", or an Ifpack2 name",
                            parameter[0] == 'c' ? ", or an Amesos2 solver such as KLU2" : ""));
    checkSparseSmoother(type, params);
    if (ours || key == "ilu" || !smootherBuilders().find(type))
      settings.params = forIfpack2(params);
    if (!ours) return settings;

    const std::set<std::string> ignoredBefore = ignored_;
    const Entries values = read(params, Place::SmootherParams).values;
    const std::string kind = lowerCase(values.word("relaxation: type"));
    if (kind == "jacobi" || kind == "l1-jacobi") {
      settings.relaxation = Relaxation::Jacobi;
    } else if (kind == "symmetric gauss-seidel") {
      settings.relaxation = Relaxation::SymmetricGaussSeidel;
    } else if (kind != "gauss-seidel") {
      if (kind.find("gauss-seidel") == std::string::npos && kind != "richardson")
        throw InputError(text("\"relaxation: type\" is \"", values.word("relaxation: type"),
                              "\", but must be Jacobi, l1-Jacobi, Gauss-Seidel, Symmetric "
                              "Gauss-Seidel or another of Ifpack2's"));
      settings.relaxation = Relaxation::Other;
      if (key == "auto") settings.type = "RELAXATION";
      ignored_ = ignoredBefore;
    }
    if (key == "ilu" && kind != "gauss-seidel") {
      ignored_.insert("relaxation: type");
      settings.relaxation = Relaxation::GaussSeidel;
    }
    if (settings.relaxation == Relaxation::Other && key == "line")
      throw InputError(text("\"relaxation: type\" is \"", values.word("relaxation: type"),
                            "\", but LINE takes Jacobi, Gauss-Seidel or Symmetric Gauss-Seidel"));
    for (const ParameterSpec& spec : parameterTable())
      if (spec.place == Place::SmootherParams && values.differsFromDefault(spec) &&
          !reads(key, spec.name))
        ignored_.insert(spec.name);

    if (settings.relaxation != Relaxation::Other &&
        values.differsFromDefault(*findParameter("relaxation: inner sweeps")))
      ignored_.insert("relaxation: inner sweeps");

    settings.lineAxis = chosen(values, "line: axis", {noAxis, 0, 1, 2});
    settings.ilu.mask = chosen<std::optional<Shape>>(values, "ilu: mask",
                                                     {std::nullopt, points7, points19, points27});
    settings.ilu.compensation = values.ifSet("ilu: compensation");
    settings.sweeps = values.get<int>("relaxation: sweeps");
    settings.coarseFirst = values.word("relaxation: order") == "C-F";
    settings.damping = values.ifSet("relaxation: damping factor");
    settings.l1 = kind == "l1-jacobi" || values.get<bool>("relaxation: use l1");
    settings.degree = values.get<int>("chebyshev: degree");
    settings.eigenvalueRatio = values.get<double>("chebyshev: ratio eigenvalue");
    settings.boost = values.get<double>("chebyshev: boost factor");
    settings.eigenvalueIterations = values.get<int>("chebyshev: eigenvalue max iterations");
    settings.maxEigenvalue = values.ifSet("chebyshev: max eigenvalue");
    settings.minEigenvalue = values.ifSet("chebyshev: min eigenvalue");
    return settings;
  }

  /// `sections` are the whole list and then the "level N" sublists that override it.
  LevelSettings level(const std::vector<const Section*>& sections) {
    const auto valuesIn = [&](int region) {
      Entries values;
      for (const Section* section : sections) {
        values = values.overriddenBy(section->values);
        const auto own = section->regions.find(region);
        if (own != section->regions.end()) values = values.overriddenBy(own->second.values);
      }
      return values;
    };
    const Entries usual = valuesIn(-1);
    LevelSettings settings{
        coarsening(usual), {side(usual, "pre"), {}}, {side(usual, "post"), {}}, coarse(usual)};
    for (const Section* section : sections)
      for (const auto& entry : section->regions) {
        const Entries own = valuesIn(entry.first);
        settings.coarsening.structured.overrides[entry.first] = structured(own);
        settings.pre.overrides[entry.first] = side(own, "pre");
        settings.post.overrides[entry.first] = side(own, "post");
      }
    return settings;
  }

  void setVerbose(bool verbose) { verbose_ = verbose; }

 private:
  SmootherSettings coarse(const Entries& values) {
    const std::string type = values.word("coarse: type");
    const auto params = values.get<ParameterList>("coarse: params");
    if (!isDirectSolverName(type)) return smoother("coarse: type", type, params);
    // On a level too large to factor, auto is the default smoother.
    SmootherSettings settings = smoother("coarse: type", "auto", {});
    settings.type = type;
    settings.params = forAmesos2(params, type);
    return settings;
  }

  SmootherSettings side(const Entries& values, const std::string& which) {
    const std::string type = "smoother: " + which + " type";
    const std::string params = "smoother: " + which + " params";
    SmootherSettings settings =
        smoother("smoother: type", values.word(values.has(type) ? type : "smoother: type"),
                 values.get<ParameterList>(values.has(params) ? params : "smoother: params"));
    const std::string when = values.word("smoother: pre or post");
    if (when != "both" && when != which) settings.type = "none";
    return settings;
  }

  static StructuredSettings structured(const Entries& values) {
    StructuredSettings settings;
    const std::string name = values.word("structured: algorithm");
    settings.factory = structuredFactories().find(name).value_or(nullptr);
    if (!settings.factory && lowerCase(name) != "none")
      throw InputError(text("\"structured: algorithm\" is \"", name, "\", but must be one of ",
                            joined(structuredFactories().names(), ", "), ", none"));
    const std::string kind = values.word("structured: interpolation");
    const int rate = values.get<int>("structured: coarsening rate");
    if ((kind == "operator" || kind == "line") && rate > 2)
      throw InputError(
          text("\"structured: coarsening rate\" is 3, which needs linear or constant \"structured: "
               "interpolation\", not ",
               kind));
    using I = Interpolation;
    settings.interpolation = chosen(values, "structured: interpolation",
                                    {rate > 2 ? I::Linear : I::Operator, I::Operator, I::Line,
                                     I::Linear, I::CellLinear, I::Constant, I::Star});
    settings.algorithmIsAuto = name == "auto";
    settings.ssamg = lowerCase(name) == "ssamg";
    settings.skip = values.get<bool>("ssamg: skip");
    settings.interpolationIsAuto = kind == "auto" && rate == 2;
    return settings;
  }

  static CoarseningSettings coarsening(const Entries& values) {
    CoarseningSettings settings;
    settings.structured.usual = structured(values);
    settings.rate = values.get<int>("structured: coarsening rate");
    settings.algebraic = parseAlgebraic(values);
    return settings;
  }

  std::set<std::string>& ignored_;
  bool verbose_ = false;
};

bool hasUsualSmoothers(const LevelSettings& level) {
  const auto isUsual = [](const SmootherSettings& own) {
    return own.type == "auto" && own.relaxation == Relaxation::GaussSeidel && own.sweeps == 1 &&
           !own.damping;
  };
  for (const PerRegion<SmootherSettings>* side : {&level.pre, &level.post}) {
    if (!isUsual(side->usual)) return false;
    for (const auto& entry : side->overrides)
      if (!isUsual(entry.second)) return false;
  }
  return true;
}

}  // namespace

ParameterList unwrapped(const ParameterList& list) {
  for (const char* name : {"MueLu", "RegionMG"}) {
    if (!list.isSublist(name)) continue;
    ParameterList outer = list;
    outer.remove(name);
    return unwrapped(list.sublist(name)).setParameters(outer);
  }
  return list;
}

Settings parseSettings(const ParameterList& list) {
  Departures departures;
  Parser parser(departures);
  Section top = parser.read(inOurTerms(unwrapped(list), departures), Place::Top);
  const Entries& values = top.values;

  Settings settings;
  settings.maxLevels = values.get<int>("max levels");
  settings.maxStructuredLevels = values.get<int>("structured: max levels");
  settings.coarseMaxSize = values.get<int>("coarse: max size");
  settings.equations = values.get<int>("number of equations");
  settings.ordering =
      chosen(values, "unknown ordering", {Ordering::Auto, Ordering::Node, Ordering::Component});
  settings.reusesCoarseLevels = values.get<bool>("reuse: coarse levels");
  settings.maybeSymmetric = values.get<bool>("problem: symmetric");
  settings.dimensions = values.get<Teuchos::Array<int>>("grid: dimensions").toVector();
  settings.cycle =
      chosen(values, "cycle type", {CycleType::Auto, CycleType::V, CycleType::W, CycleType::F});
  settings.precision =
      chosen(values, "precision", {Precision::Mixed, Precision::Full, Precision::Single});
  settings.verbosity = chosen(values, "verbosity",
                              {Verbosity::Low, Verbosity::None, Verbosity::Medium, Verbosity::High,
                               Verbosity::Extreme, Verbosity::Medium, Verbosity::Medium});
  parser.setVerbose(settings.verbosity >= Verbosity::High);

  settings.usual = parser.level({&top});
  for (const auto& [level, section] : top.levels)
    settings.levels[level] = parser.level({&top, &section});
  // Nothing makes level 0, so what its sublist says of coarsening goes to the step from it.
  if (top.levels.count(0) != 0) {
    LevelSettings first = settings.at(1);
    first.coarsening = parser.level({&top, &top.levels[0], &top.levels[1]}).coarsening;
    settings.levels[1] = first;
  }
  // A second visit is safe only with a smoother that is known to converge.
  bool usual = hasUsualSmoothers(settings.usual);
  for (const auto& entry : settings.levels) usual = usual && hasUsualSmoothers(entry.second);
  if (settings.cycle == CycleType::Auto && !usual) settings.cycle = CycleType::V;
  settings.warnings = departures.warnings();
  return settings;
}

}  // namespace RegionMG::Details
