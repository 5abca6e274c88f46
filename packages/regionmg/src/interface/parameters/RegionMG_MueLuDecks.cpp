#include "RegionMG_MueLuDecks.hpp"

#include <Ifpack2_Parameters.hpp>

#include "RegionMG_DirectSolver.hpp"
#include "RegionMG_Entries.hpp"
#include "RegionMG_OperatorSmoother.hpp"
#include "RegionMG_Parameters.hpp"

namespace RegionMG::Details {
namespace {

using Teuchos::ParameterList;

bool isAmong(const std::string& word, std::initializer_list<const char*> words) {
  return std::count(words.begin(), words.end(), word) != 0;
}

/// The value of a string parameter without the blanks around it, or nothing.
std::string wordIn(const ParameterList& list, const std::string& name) {
  return list.isType<std::string>(name) ? trimmed(list.get<std::string>(name)) : std::string();
}

/// What a "problem: type" sets, as setParameters() takes it; nothing for an unknown type.
std::string defaultsOf(const std::string& type) {
  const std::string key = lowerCase(type);
  if (key == "mhd")
    return "multigrid algorithm=unsmoothed; smoother: type=SCHWARZ;"
           "smoother: params/schwarz: overlap level=1; smoother: params/schwarz: combine mode=Zero;"
           "smoother: params/schwarz: use reordering=false;"
           "smoother: params/subdomain solver name=RILUK";
  if (key == "convectiondiffusion")
    return "multigrid algorithm=pg; problem: symmetric=false; smoother: type=RELAXATION;"
           "relaxation: type=Gauss-Seidel";
  for (const auto& [name, equations] :
       {std::pair("poisson-2d", 1), std::pair("poisson-3d", 1), std::pair("elasticity-2d", 2),
        std::pair("elasticity-3d", 3)}) {
    const std::string common = text("multigrid algorithm=sa; number of equations=", equations);
    if (key == name) return common + "; smoother: type=CHEBYSHEV";
    if (key == text(name, "-complex"))
      return common + "; smoother: type=RELAXATION; relaxation: type=Symmetric Gauss-Seidel";
  }
  return {};
}

/// Rewrites one list: the whole, a "level N" or a "region N".
class Translation {
 public:
  Translation(ParameterList& list, Departures& departures) : list_(list), departures_(departures) {}

  void algorithm() {
    const char* const name = "multigrid algorithm";
    const std::string key = lowerCase(wordIn(list_, name));
    if (algebraicFactories().find(key)) return;
    if (key == "pg" || key == "emin") replace(name, "sa", "which RegionMG lacks");
    if (key == "pcoarsen") replace(name, "auto", "which RegionMG lacks");
  }

  /// `which` is "", "pre " or "post ".
  void smoother(const std::string& which) {
    const std::string name = "smoother: " + which + "type";
    const std::string key = lowerCase(wordIn(list_, name));
    if (smootherBuilders().find(key)) return;
    if (key == "amesos" && isIfpack2Name("AMESOS2")) list_.set(name, "AMESOS2");

    const std::string own = "smoother: " + which + "params";
    const std::string params = list_.isSublist(own) ? own : "smoother: params";
    // MueLu hands its coordinates to Ifpack2's line partitioner; we know lines from the lattice.
    const bool partitionsByLines = key.find("relaxation") != std::string::npos &&
                                   list_.isSublist(params) &&
                                   wordIn(list_.sublist(params), "partitioner: type") == "line" &&
                                   !list_.sublist(params).isParameter("partitioner: coordinates");
    if (partitionsByLines || key.rfind("linesmoothing_", 0) == 0)
      replace(name, "LINE", "on lines that only MueLu finds");
  }

  void coarseSolver() {
    const char* const name = "coarse: type";
    // The coarse solver always allows for a singular level.
    if (list_.isSublist("coarse: params"))
      list_.sublist("coarse: params").remove("fix nullspace", false);
    std::string key = lowerCase(wordIn(list_, name));
    if (!list_.isType<std::string>(name) || smootherBuilders().find(key) || isDirectSolverName(key))
      return;
    if (isAmong(key, {"", "direct", "amesos"})) {
      list_.set(name, "KLU2");
      return;
    }
    bool direct = false;
    for (const std::string prefix : {"amesos-", "amesos_", "amesos2-", "amesos2_"})
      if (key.rfind(prefix, 0) == 0) {
        key.erase(0, prefix.size());
        direct = true;
      }
    if (isDirectSolverName(key)) {
      list_.set(name, key);
    } else if (direct || key.rfind("superlu", 0) == 0 ||
               isAmong(key,
                       {"basker", "cholmod", "cssmkl", "css_mkl", "cusolver", "dscpack", "mumps",
                        "paraklete", "pardiso", "pardisomkl", "pardiso_mkl", "scalapack",
                        "shylubasker", "strumpack", "tacho", "taucs", "umfpack"})) {
      replace(name, "KLU2", "which this Trilinos lacks");
      list_.remove("coarse: params", false);
    }
  }

  /// MueLu lets any of its names stand in "level N", and takes objects of the level from there.
  void dropWhatNoLevelUses(int level) {
    for (const char* name :
         {"max levels", "number of equations", "cycle type", "verbosity", "coarse: max size",
          "reuse: type", "problem: symmetric", "problem: type", "xml parameter file", "A", "P", "R",
          "K", "M", "Mdiag", "Node Comm", "output stream"})
      if (list_.remove(name, false)) ignore(name, level);
    for (const char* name : {"Coordinates", "Nullspace"})
      if (list_.remove(name, false) && level > 0) ignore(name, level);
  }

 private:
  void replace(const std::string& name, const char* value, const char* reason) {
    departures_.replaced.insert(text('"', name, "\" is ", wordIn(list_, name), ", ", reason, "; ",
                                     value, " takes its place"));
    list_.set(name, value);
  }

  void ignore(const char* name, int level) {
    departures_.ignored.insert(text("level ", level, '/', name));
  }

  ParameterList& list_;
  Departures& departures_;
};

void translate(ParameterList& list, Departures& departures) {
  Translation translation(list, departures);
  translation.algorithm();
  for (const char* which : {"", "pre ", "post "}) translation.smoother(which);
  translation.coarseSolver();
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& name = list.name(item);
    const int level = numberedSublist(name, "level");
    if (!list.isSublist(name) || (level < 0 && numberedSublist(name, "region") < 0)) continue;
    if (level >= 0) Translation(list.sublist(name), departures).dropWhatNoLevelUses(level);
    translate(list.sublist(name), departures);
  }
}

bool isDoubleInIfpack2(const std::string& name) {
  ParameterList valid;
  Ifpack2::getValidParameters(valid);
  const ParameterSpec* ours = findParameter(name);
  // Ifpack2's own list leaves out the last ones.
  return valid.isType<double>(name) || (ours != nullptr && ours->type == ParameterType::Double) ||
         isAmong(name, {"relaxation: inner damping factor", "smoother: Chebyshev alpha",
                        "chebyshev: rowsumabs diagonal replacement tolerance",
                        "chebyshev: rowsumabs diagonal replacement value",
                        "partitioner: line detection threshold", "schwarz: update damping",
                        "fact: iluk overalloc", "damping factor", "shift"});
}

}  // namespace

std::vector<std::string> Departures::warnings() const {
  std::vector<std::string> all(replaced.begin(), replaced.end());
  if (!ignored.empty())
    all.push_back(text('"', joined(ignored, "\", \""), ignored.size() > 1 ? "\" have" : "\" has",
                       " no effect here"));
  return all;
}

ParameterList withProblemDefaults(const ParameterList& list) {
  ParameterList defaults;
  setParameters(defaults, defaultsOf(wordIn(list, "problem: type")));
  const std::string smoother = lowerCase(wordIn(list, "smoother: type"));
  const bool another = list.isParameter("smoother: type") &&
                       smoother != lowerCase(wordIn(defaults, "smoother: type"));
  if (another || (list.isParameter("smoother: params") && !list.isSublist("smoother: params")))
    defaults.remove("smoother: params", false);
  for (const std::string side : {"pre", "post"})
    if (list.isParameter("smoother: " + side + " type")) {
      defaults.remove("smoother: type", false);
      defaults.remove("smoother: params", false);
    }
  return defaults.setParameters(list);
}

ParameterList inOurTerms(const ParameterList& list, Departures& departures) {
  const std::string type = wordIn(list, "problem: type");
  if (!type.empty() && lowerCase(type) != "unknown" && defaultsOf(type).empty())
    departures.ignored.insert("problem: type");
  ParameterList result = withProblemDefaults(list);
  translate(result, departures);
  return result;
}

ParameterList forAmesos2(ParameterList params, const std::string& solver) {
  if (!params.isSublist("Amesos2")) return params;
  const ParameterList all = params.sublist("Amesos2");
  params.remove("Amesos2");
  for (auto item = all.begin(); item != all.end(); ++item)
    if (const std::string& name = all.name(item);
        all.isSublist(name) && lowerCase(name) == lowerCase(amesosName(solver)))
      params.setParameters(all.sublist(name));
  return params;
}

ParameterList forIfpack2(ParameterList params) {
  const ParameterList given = params;
  for (auto item = given.begin(); item != given.end(); ++item) {
    const std::string& name = given.name(item);
    if (given.isSublist(name)) {
      params.sublist(name) = forIfpack2(given.sublist(name));
    } else if (const auto whole = numberIn(given.entry(item), true);
               whole && isDoubleInIfpack2(name)) {
      params.set(name, *whole);
    }
  }
  return params;
}

}  // namespace RegionMG::Details
