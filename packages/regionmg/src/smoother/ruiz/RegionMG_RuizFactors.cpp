#include "RegionMG_RuizFactors.hpp"

#include <cmath>

#include <optional>
#include "RegionMG_Text.hpp"
#include "RegionMG_TrilinosErrors.hpp"

namespace RegionMG {
namespace Details {
namespace {

std::string wordIn(const Teuchos::ParameterList& params, const char* name) {
  return params.isParameter(name) ? lowerCase(trimmed(params.get<std::string>(name))) : "";
}

/// A number of any type. A negative one is the placeholder for one that is not set.
double numberIn(const Teuchos::ParameterList& params, const char* name, double usual) {
  if (!params.isParameter(name)) return usual;
  std::stringstream digits;
  digits.precision(std::numeric_limits<double>::max_digits10);
  digits << params.getEntry(name).getAny(false);
  double value = 0;
  return digits >> value && value >= 0 ? value : usual;
}

/// Up to the rounding of Galerkin products and single-precision coefficients.
bool isSymmetric(const Rows& block) {
  constexpr double tolerance = 1e-5;
  const auto entry = [&](long long row, long long column) {
    const long long* end = block.column.data() + block.start[row + 1];
    const long long* found = std::lower_bound(block.column.data() + block.start[row], end, column);
    return found != end && *found == column ? block.value[found - block.column.data()] : 0;
  };
  for (int row = 0; row < block.size(); ++row) {
    const double allowed = tolerance * std::abs(entry(row, row));
    for (std::size_t e = block.start[row]; e < block.start[row + 1]; ++e)
      if (std::abs(block.value[e] - entry(block.column[e], row)) > allowed) return false;
  }
  return true;
}

std::string findNonFinite(const Rows& block, const std::function<long long(int)>& idOf) {
  for (int row = 0; row < block.size(); ++row)
    for (std::size_t e = block.start[row]; e < block.start[row + 1]; ++e)
      if (!std::isfinite(block.value[e]))
        return text("row ", idOf(row), " of the matrix has the entry ", block.value[e]);
  return {};
}

double normOverRanks(const Communicator& comm, double local) {
  const double largest = comm.max(local);
  return largest > 0 ? largest * std::sqrt(comm.sum(std::pow(local / largest, 2))) : 0;
}

std::string remediesIn(const RuizReport& report) {
  std::string words;
  if (report.shift > 0)
    words =
        text(", diagonal raised by ", report.shift, " for the bad pivot of row ", report.badPivot);
  for (const auto& [name, factor] : {std::pair('L', report.L), std::pair('U', report.U)})
    if (factor.divergedRanks > 0)
      words += text(", ", name, " solved directly on ", factor.divergedRanks,
                    factor.divergedRanks > 1 ? " ranks" : " rank", " where Jacobi diverges");
  return words;
}

}  // namespace

RuizSettings::RuizSettings(const Teuchos::ParameterList& params)
    : factor{wordIn(params, "ruiz: factorization") != "ilu(0)",
             numberIn(params, "fact: ilut level-of-fill", 1.5),
             numberIn(params, "fact: drop tolerance", 0.01), false},
      scaleL(wordIn(params, "ruiz: scaling") == "l and u"),
      scaleU(wordIn(params, "ruiz: scaling") != "none"),
      lowerSweeps(static_cast<int>(numberIn(params, "ruiz: lower sweeps", 4))),
      upperSweeps(static_cast<int>(numberIn(params, "ruiz: upper sweeps", 4))),
      sweeps(static_cast<int>(numberIn(params, "relaxation: sweeps", 1))),
      damping(numberIn(params, "relaxation: damping factor", 1)) {
  if (wordIn(params, "ruiz: triangular solve") == "direct")
    lowerSweeps = upperSweeps = TriangularSolver::direct;
}

RuizFactors::RuizFactors(const Communicator& comm, const Rows& block, const RuizSettings& settings,
                         const std::function<long long(int)>& idOf)
    : vector_(block.size(), sizeof(double)), work_(2 * vector_.size(), sizeof(double)) {
  comm.throwIfAny(findNonFinite(block, idOf));
  std::optional<IncompleteFactors> factors;
  std::string fault;
  try {
    factors = factorIncompletely(block, settings.factor);
  } catch (const std::exception& error) {
    fault = "RUIZ-ILUT failed: " + causeOf(error);
  }
  comm.throwIfAny(fault);
  report_.shift = comm.max(factors->shift);
  if (report_.shift > 0)
    report_.badPivot = comm.least(factors->badPivot < 0 ? std::numeric_limits<long long>::max()
                                                        : idOf(factors->badPivot));

  // Over the roots of the pivots, the residuals of a symmetric block are free of its units.
  std::vector<double> units = factors->U.diagonal;
  for (double& unit : units) unit = std::sqrt(std::abs(unit));
  const auto prepare = [&](Triangle& T, bool scaled, int sweeps, RuizReport::Factor& found) {
    found.departureBefore = normOverRanks(comm, T.departure());
    if (scaled) T.equilibrate();
    found.departureAfter = normOverRanks(comm, T.departure());
    const bool diverges =
        sweeps != TriangularSolver::direct && !(T.jacobiReduction(sweeps, units) <= 1);
    found.divergedRanks = static_cast<int>(comm.count(diverges ? 1 : 0));
    return diverges ? TriangularSolver::direct : sweeps;
  };
  const int lower = prepare(factors->L, settings.scaleL, settings.lowerSweeps, report_.L);
  const int upper = prepare(factors->U, settings.scaleU, settings.upperSweeps, report_.U);

  // L's entries are ratios, but U's have the matrix's units until they are scaled.
  const std::size_t bytes = settings.singleCouplings ? sizeof(float) : sizeof(double);
  const std::size_t upperBytes = settings.scaleU ? bytes : sizeof(double);
  solvers_.emplace_back(factors->L, lower, bytes);
  solvers_.emplace_back(factors->U, upper, upperBytes);
  // ILU(0) of a symmetric block is symmetric itself, but ILUT drops by rows.
  if (settings.withAdjoint && (settings.factor.thresholded || lower != upper) &&
      isSymmetric(block)) {
    solvers_.emplace_back(factors->U.transposed(), upper, upperBytes);
    solvers_.emplace_back(factors->L.transposed(), lower, bytes);
  }
  name_ = text(settings.factor.thresholded ? "RUIZ-ILUT x" : "RUIZ-ILU(0) x", settings.sweeps, ", ",
               settings.lowerSweeps == TriangularSolver::direct
                   ? "direct solves"
                   : text(settings.lowerSweeps, '+', settings.upperSweeps, " Jacobi sweeps"),
               remediesIn(report_));
}

void RuizFactors::solve(bool adjoint) const {
  const std::size_t first = adjoint ? solvers_.size() - 2 : 0;
  solvers_[first].solve(vector_, work_);
  solvers_[first + 1].solve(vector_, work_);
}

std::size_t RuizFactors::bytes() const {
  std::size_t total = vector_.bytes() + work_.bytes();
  for (const TriangularSolver& solver : solvers_) total += solver.bytes();
  return total;
}

}  // namespace Details

std::ostream& operator<<(std::ostream& out, const RuizReport& report) {
  return out << Details::text("dep(L) ", report.L.departureBefore, " -> ", report.L.departureAfter,
                              ", dep(U) ", report.U.departureBefore, " -> ",
                              report.U.departureAfter, Details::remediesIn(report));
}

}  // namespace RegionMG
