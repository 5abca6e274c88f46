#include "RegionMGDriver_SolverChoice.hpp"

#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

using Kind = Method::Kind;

const std::map<std::string, Kind> shortNames = {{"cg", Kind::Cg},
                                                {"gmres", Kind::Gmres},
                                                {"bicgstab", Kind::BiCgStab},
                                                {"fixed-point", Kind::FixedPoint},
                                                {"fixed point", Kind::FixedPoint},
                                                {"regionmg cg", Kind::FusedCg}};

// A matrix is symmetric to rounding, a cycle only to single precision.
constexpr double matrixAsymmetryAllowed = 1e-10;
constexpr double cycleAsymmetryAllowed = 1e-4;

/// Whether the list or one of its sublists gives a text parameter a value that passes a test.
template <class Test>
bool anyValue(const Teuchos::ParameterList& list, const std::string& name, const Test& test) {
  for (const auto& item : list) {
    const std::string& key = item.first;
    if (list.isSublist(key)) {
      if (anyValue(list.sublist(key), name, test)) return true;
    } else if (key == name && list.isType<std::string>(key)) {
      if (test(lowerCase(list.get<std::string>(key)))) return true;
    }
  }
  return false;
}

/// Whether the parameters only describe the system, and leave every choice to RegionMG.
bool isDefaultCycle(const Teuchos::ParameterList& params) {
  const std::set<std::string> neutral = {"grid: dimensions", "number of equations", "user data",
                                         "verbosity"};
  return std::all_of(params.begin(), params.end(),
                     [&](const auto& item) { return neutral.count(item.first) > 0; });
}

/// 1 or -1 if all of the diagonal has that sign, otherwise 0.
int commonSign(const Vector& diagonal) {
  int all[2] = {1, 1};
  for (const double value : localValuesOf(diagonal)) {
    if (!(value > 0)) all[0] = 0;
    if (!(value < 0)) all[1] = 0;
  }
  MPI_Allreduce(MPI_IN_PLACE, all, 2, MPI_INT, MPI_MIN, rawComm(*diagonal.getMap()->getComm()));
  return all[0] - all[1];
}

/// Estimates |B - Bᵀ| / |B| for B = S op S, S = |diagonal|^power, from yᵀBx - xᵀBy with random x
/// and y. The scaling lets rows count alike whatever their units.
double asymmetry(const Operator& op, const Vector& diagonal, double power) {
  const auto map = diagonal.getMap();
  const std::vector<double> entries = localValuesOf(diagonal);
  const auto scale = makeVector(map, [&](GlobalOrdinal row) {
    return std::pow(std::abs(entries[map->getLocalElement(row)]), power);
  });
  const auto scaledRandom = [&](std::uint64_t offset) {
    auto vector = Teuchos::rcp(new Vector(map));
    vector->elementWiseMultiply(1, *scale, *randomVector(map, offset), 0);
    return vector;
  };
  const auto x = scaledRandom(1ULL << 48);
  const auto y = scaledRandom(1ULL << 49);

  Vector image(map);
  op.apply(*x, image);
  const double yx = y->dot(image);
  op.apply(*y, image);
  const double xy = x->dot(image);
  x->elementWiseMultiply(1, *scale, image, 0);
  return std::abs(yx - xy) / x->norm2();
}

/// Empty if CG is valid, as far as that can be known before it runs.
std::string obstacleToCg(const Operator& A, const Vector& diagonal, const Operator& M,
                         const Teuchos::ParameterList& params) {
  if (params.isType<bool>("problem: symmetric") && !params.get<bool>("problem: symmetric"))
    return "\"problem: symmetric\" is false";
  if (commonSign(diagonal) == 0) return "the diagonal is not of one sign";
  if (!(asymmetry(A, diagonal, -0.5) <= matrixAsymmetryAllowed))
    return "the matrix is not symmetric";
  if (anyValue(params, "smoother: pre or post", [](const auto& value) { return value != "both"; }))
    return "\"smoother: pre or post\" makes the cycle unsymmetric";
  if (anyValue(params, "structured: interpolation",
               [](const auto& value) { return value == "cell-linear"; }))
    return "cell-linear interpolation makes the cycle unsymmetric";

  // The default cycle is symmetric, which saves two cycles of probing.
  if (!isDefaultCycle(params) && !(asymmetry(M, diagonal, 0.5) <= cycleAsymmetryAllowed))
    return "the cycle is not symmetric";
  return "";
}

}  // namespace

void requireSolverName(const std::string& name) {
  if (lowerCase(name) != "auto" && shortNames.count(lowerCase(name)) == 0) requireBelosSolver(name);
}

SolverChoice chooseSolver(const std::string& name, const RCP<const Matrix>& A, const Operator& M,
                          const Teuchos::ParameterList& params) {
  // With single-precision vectors the cycle is not linear to working precision.
  const bool single =
      anyValue(params, "precision", [](const auto& value) { return value == "single"; });
  const Method gmres{single ? Kind::FlexibleGmres : Kind::Gmres, ""};
  const auto diagonal = diagonalOf(*A);

  SolverChoice choice;
  choice.penalties = findPenalties(*A, *diagonal);
  choice.negate = commonSign(*diagonal) < 0;
  if (const auto known = shortNames.find(lowerCase(name)); known != shortNames.end()) {
    choice.method = known->second == Kind::Gmres ? gmres : Method{known->second, ""};
  } else if (lowerCase(name) != "auto") {
    choice.method = {Kind::Named, name};
  } else if (choice.reason = obstacleToCg(*asOperator(A), *diagonal, M, params);
             !choice.reason.empty()) {
    choice.method = gmres;
  } else {
    choice.reason = std::string("the matrix is symmetric, with a ") +
                    (choice.negate ? "negative" : "positive") + " diagonal";
    choice.fallback = gmres;
  }
  return choice;
}

SolverChoice onFastPath(SolverChoice choice, bool watchesX) {
  const bool automatic = !choice.reason.empty();
  if (automatic && choice.method.kind == Kind::Cg && !watchesX) choice.method.kind = Kind::FusedCg;
  choice.wantsStencils = automatic || choice.method.kind == Kind::FusedCg;
  return choice;
}

}  // namespace RegionMG::Driver
