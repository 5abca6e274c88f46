#include "RegionMG_ParameterTable.hpp"

#include <Teuchos_Array.hpp>
#include <numeric>

#include "RegionMG_AlgebraicParameters.hpp"
#include "RegionMG_Error.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG::Details {
namespace {

using namespace Spec;

std::size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 0; i < a.size(); ++i) {
    std::size_t corner = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replaced = corner + (a[i] == b[j] ? 0 : 1);
      corner = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, corner + 1});
    }
  }
  return row.back();
}

template <class T>
T readNumber(const std::string& name, const std::string& value, const char* kind) {
  std::istringstream in(value);
  in.imbue(std::locale::classic());
  T number{};
  if (!(in >> number) || !(in >> std::ws).eof())
    throw InputError(text('"', name, "\" must be ", kind, ", not \"", value, '"'));
  return number;
}

std::vector<ParameterSpec> commonParameters() {
  return {
      number("grid: dimensions", Type::IntArray, Place::Top, "", 1, unbounded,
             "One to three node counts: the rows are one lattice, numbered with i fastest. A "
             "RegionLayout takes precedence."),
      number("number of equations", Type::Int, Place::Top, "1", 1, 1000,
             "Unknowns per node. Boxes hold up to 8; with more, all rows are unstructured."),
      choice("unknown ordering", Place::Top, {"auto", "node", "component"},
             "With node, unknown c of node n is row n * equations + c. With component, it is row c "
             "* nodes + n. auto takes component only where the matrix shows it."),
      number("max levels", Type::Int, Place::Top, "20", 1, unbounded, "The most levels."),
      choice("cycle type", Place::Top, {"auto", "V", "W", "F"},
             "auto is V, with more work on cheap coarse levels where coefficients jump or rows are "
             "sparse; with any but the default smoother it is plain V. All are symmetric: F visits "
             "a level as V, F, V."),
      choice("precision", Place::Top, {"mixed", "full", "single"},
             "mixed keeps couplings in 32 bits and is safe under any solver; single shortens the "
             "vectors too, and needs CG or flexible GMRES."),
      choice("verbosity", Place::Top,
             {"low", "none", "medium", "high", "extreme", "test", "interfacetest"},
             "low prints warnings; medium and above print the summary too."),
      plain("xml parameter file", Type::Name, Place::Top, "",
            "A file of further parameters, which override the list's."),
      plain("problem: type", Type::Name, Place::Top, "unknown",
            "Poisson-2D, Poisson-3D, Elasticity-2D, Elasticity-3D, ConvectionDiffusion or MHD: "
            "MueLu's defaults for the number of equations, the smoother and the algorithm."),
      plain("problem: symmetric", Type::Bool, Place::Top, "true",
            "Symmetry is detected; false skips the attempt to store half of each stencil."),
      choice("reuse: type", Place::Top, {"none", "S", "tP", "RP", "emin", "RAP", "full"},
             "Any value keeps the layout and gives the result of a fresh setup; the next parameter "
             "keeps more."),
      plain("reuse: coarse levels", Type::Bool, Place::Top, "false",
            "Reuse renews the finest level and its smoothers only, which suits values that have "
            "changed little. If the largest entry has passed a power of two, it renews all."),
      plain("user data", Type::Sublist, Place::Top, "",
            "Holds \"Nullspace\" (a row per unknown) or \"Coordinates\" (a row per node), each an "
            "RCP to a Tpetra or Xpetra MultiVector. Coordinates give the number of equations, and "
            "with one equation per axis the rigid-body modes for aggregation."),

      plain("structured: algorithm", Type::Name, Place::Region, "auto",
            "auto coarsens the strongly coupled axes of each box, StructMG all axes at once, SSAMG "
            "one axis of each region at a time; none ignores the structure. Or a registered name."),
      choice("structured: interpolation", Place::Region,
             {"auto", "operator", "line", "linear", "cell-linear", "constant", "star"},
             "auto is operator, or line where lines are solved and the coefficients are rough, or "
             "linear where they vary slowly and at rate 3. cell-linear holds for a whole level, "
             "and is not for CG."),
      number("structured: coarsening rate", Type::Int, Place::Level, "2", 2, 3,
             "3 needs other than operator or line interpolation."),
      plain("ssamg: skip", Type::Bool, Place::Region, "true",
            "SSAMG relaxes a region once per full coarsening, not on every level."),
      number("structured: max levels", Type::Int, Place::Top, "20", 0, unbounded,
             "Levels from this one on are algebraic."),

      plain("smoother: type", Type::Name, Place::Region, "auto",
            "auto (point or line Gauss-Seidel or ILU on a host, Chebyshev on a device, l1-Jacobi "
            "times "
            "1.5 under SSAMG), RELAXATION, "
            "CHEBYSHEV, LINE, ILU, RUIZ-ILUT, none, any other Ifpack2 name, or a registered name."),
      plain("smoother: params", Type::Sublist, Place::Region, "",
            "The smoother's parameters, by Ifpack2's names."),
      choice("smoother: pre or post", Place::Region, {"both", "pre", "post", "none"},
             "Only both gives a symmetric cycle."),
      plain("smoother: pre type", Type::Name, Place::Region, "", "For presmoothing alone."),
      plain("smoother: pre params", Type::Sublist, Place::Region, "", "For presmoothing alone."),
      plain("smoother: post type", Type::Name, Place::Region, "", "For postsmoothing alone."),
      plain("smoother: post params", Type::Sublist, Place::Region, "", "For postsmoothing alone."),

      number("coarse: max size", Type::Int, Place::Top, "200", 1, unbounded,
             "A level with at most this many rows is the coarsest."),
      plain("coarse: type", Type::Name, Place::Level, "auto",
            "An Amesos2 solver or a smoother. auto is KLU2, or smoothing if coarsening ends above "
            "20000 rows. KLU2 stands in for a solver that this Trilinos lacks."),
      plain("coarse: params", Type::Sublist, Place::Level, "", "The coarse solver's parameters."),

      plain("relaxation: type", Type::Name, Place::SmootherParams, "Gauss-Seidel",
            "Jacobi, l1-Jacobi, Gauss-Seidel (forward before, backward after) or Symmetric "
            "Gauss-Seidel. Ifpack2 serves its other types."),
      number("relaxation: sweeps", Type::Int, Place::SmootherParams, "1", 0, 1e6,
             "Before and after the coarse correction."),
      number("relaxation: damping factor", Type::Double, Place::SmootherParams, "", 0, 2,
             "If unset: for Jacobi 0.7, or under SSAMG its weight for each region and level; 1 for "
             "the others, but auto takes 1.15 for symmetric 5 and 7-point stencils."),
      choice("relaxation: order", Place::SmootherParams, {"natural", "C-F"},
             "With C-F, Gauss-Seidel takes the coarse points of a classical level first going "
             "down, and last going up."),
      plain("relaxation: use l1", Type::Bool, Place::SmootherParams, "false",
            "Jacobi divides by the sum of each row's magnitudes, where Ifpack2's adds those of "
            "couplings between ranks only. Gauss-Seidel always guards such couplings."),
      choice("line: axis", Place::SmootherParams, {"auto", "x", "y", "z"},
             "Of LINE: the region's i, j or k. auto picks one for each region and level."),
      choice("ilu: mask", Place::SmootherParams, {"auto", "7-point", "19-point", "27-point"},
             "The entries that ILU keeps in boxes; auto is those of the matrix. On levels without "
             "boxes, or given other names than ilu: and relaxation: ones, ILU is Ifpack2's RILUK."),
      number("ilu: compensation", Type::Double, Place::SmootherParams, "", 0, 1,
             "The share of each dropped entry's magnitude that ILU adds to the diagonal; 1 is safe "
             "for any definite matrix. If unset, it is 1 in boxes with positive couplings and 0 in "
             "others."),
      number("chebyshev: degree", Type::Int, Place::SmootherParams, "2", 0, 1e6,
             "Products with the matrix per application."),
      number("chebyshev: ratio eigenvalue", Type::Double, Place::SmootherParams, "7", 1, unbounded,
             "The largest eigenvalue over the smallest that is to be damped."),
      number("chebyshev: max eigenvalue", Type::Double, Place::SmootherParams, "", 1e-6, unbounded,
             "Of the matrix over its diagonal. If unset, it is estimated."),
      number("chebyshev: min eigenvalue", Type::Double, Place::SmootherParams, "", 0, unbounded,
             "Takes the place of the ratio. Ifpack2 accepts it and uses the ratio all the same."),
      number("chebyshev: boost factor", Type::Double, Place::SmootherParams, "1.1", 1, unbounded,
             "The allowance for an estimate that falls short."),
      number("chebyshev: eigenvalue max iterations", Type::Int, Place::SmootherParams, "10", 1, 1e6,
             "Lanczos steps for the estimate, or power iterations if the matrix is not symmetric."),
  };
}

}  // namespace

const std::vector<ParameterSpec>& parameterTable() {
  static const std::vector<ParameterSpec> table = [] {
    std::vector<ParameterSpec> all = commonParameters();
    for (const ParameterSpec& spec : algebraicParameters()) all.push_back(spec);
    std::stable_partition(all.begin(), all.end(), [](const ParameterSpec& spec) {
      return spec.place != Place::SmootherParams;
    });
    return all;
  }();
  return table;
}

const ParameterSpec* findParameter(const std::string& name) {
  for (const ParameterSpec& spec : parameterTable())
    if (name == spec.name) return &spec;
  return nullptr;
}

bool isNearMiss(const std::string& name) {
  constexpr std::size_t mostSlips = 2;
  const std::string given = lowerCase(trimmed(name));
  return std::any_of(parameterTable().begin(), parameterTable().end(), [&](const auto& spec) {
    const std::string ours = spec.name;
    const bool cutShort = ours.rfind(given, 0) == 0;
    const bool spelledOut = given.rfind(ours, 0) == 0 && given.find(' ', ours.size()) == ours.npos;
    return cutShort || spelledOut ||
           (given.size() <= ours.size() + mostSlips && editDistance(given, ours) <= mostSlips);
  });
}

std::string unknownNameMessage(const std::string& name, bool inSmootherParams) {
  constexpr std::size_t longest = 80;
  const std::string given = name.substr(0, longest);
  const ParameterSpec* nearest = nullptr;
  std::size_t least = std::numeric_limits<std::size_t>::max();
  for (const ParameterSpec& spec : parameterTable()) {
    const std::size_t distance = editDistance(lowerCase(given), spec.name);
    if ((inSmootherParams && spec.place != Place::SmootherParams) || distance >= least) continue;
    least = distance;
    nearest = &spec;
  }
  const bool misplaced = !inSmootherParams && nearest->place == Place::SmootherParams;
  return text("unknown parameter \"", given, "\"; did you mean \"", nearest->name, '"',
              misplaced ? " in the sublist \"smoother: params\"?" : "?");
}

int numberedSublist(const std::string& name, const std::string& word) {
  constexpr std::size_t mostDigits = 9;
  if (name.rfind(word + ' ', 0) != 0) return -1;
  const std::string digits = name.substr(word.size() + 1);
  const bool valid = !digits.empty() && digits.size() <= mostDigits &&
                     digits.find_first_not_of("0123456789") == std::string::npos;
  return valid ? std::stoi(digits) : -1;
}

Teuchos::ParameterEntry parseValue(const std::string& name, ParameterType type,
                                   const std::string& value) {
  using Entry = Teuchos::ParameterEntry;
  if (type == Type::Int) return Entry(readNumber<int>(name, value, "a whole number"));
  if (type == Type::Double) return Entry(readNumber<double>(name, value, "a number"));
  if (type == Type::Sublist)
    throw InputError(text('"', name, "\" is a sublist; write \"", name, "/NAME=VALUE\""));
  if (type == Type::Bool) {
    const std::string word = lowerCase(trimmed(value));
    const bool yes = word == "true" || word == "1" || word == "yes" || word == "on";
    if (!yes && word != "false" && word != "0" && word != "no" && word != "off")
      throw InputError(text('"', name, "\" must be true or false, not \"", value, '"'));
    return Entry(yes);
  }
  if (type != Type::IntArray) return Entry(trimmed(value));
  std::string words = lowerCase(value);
  std::replace_if(
      words.begin(), words.end(),
      [](char c) { return c == '{' || c == '}' || c == ',' || c == 'x'; }, ' ');
  std::istringstream in(words);
  Teuchos::Array<int> numbers;
  for (std::string word; in >> word;)
    numbers.push_back(readNumber<int>(name, word, "whole numbers, as in {64, 64, 32}"));
  return Entry(numbers);
}

}  // namespace RegionMG::Details
