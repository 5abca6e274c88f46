// Uses every installed header of RegionMG::RegionMG. The argument is a parameter file.

#include <RegionMG.hpp>
#include <RegionMG_Error.hpp>
#include <RegionMG_Factories.hpp>
#include <RegionMG_Parameters.hpp>
#include <RegionMG_RegionLayout.hpp>
#include <RegionMG_RuizIlut.hpp>
#include <RegionMG_RuizReport.hpp>
#include <RegionMG_Smoothers.hpp>
#include <RegionMG_Summary.hpp>
#include <RegionMG_TpetraOperator.hpp>
#include <iostream>
#include <numeric>
#include <sstream>

#include "Laplacian.hpp"

namespace {

int failures = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "not true: " << what << '\n';
  ++failures;
}

/// Whether ten steps of x += M (b - A x) reduce a rough error tenfold.
bool converges(const Tpetra::Operator<double>& A, const Tpetra::Operator<double>& M) {
  Tpetra::Vector<double> error(A.getDomainMap()), residual(A.getRangeMap());
  error.randomize(-1, 1);
  const double first = error.norm2();
  for (int step = 0; step < 10; ++step) {
    A.apply(error, residual);
    M.apply(residual, error, Teuchos::NO_TRANS, -1, 1);
  }
  return error.norm2() < first / 10;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 2) return 2;
  constexpr int n = 32;
  const auto A = laplacian(n);

  const Teuchos::ParameterList fromFile = RegionMG::readParameters(argv[1], *A->getComm());
  RegionMG::validateParameters(fromFile);
  expect(converges(*A, *RegionMG::CreateTpetraPreconditioner(A, std::string(argv[1]))),
         "a preconditioner from a file converges");
  expect(RegionMG::getValidParameters()->isParameter("max levels"), "parameters are listed");
  std::ostringstream reference;
  RegionMG::printParameterReference(reference, RegionMG::ReferenceFormat::Text);
  expect(reference.str().find("cycle type") != std::string::npos, "parameters are described");

  // A user's factory and smoother, on a layout that one rank gives whole.
  int boxesAsked = 0;
  RegionMG::registerStructuredFactory("mine", [&](const RegionMG::BoxInfo& box) {
    boxesAsked += box.region == 7 ? 1 : 0;
    return RegionMG::BoxChoice{{true, true, true}, RegionMG::Interpolation::Linear};
  });
  RegionMG::RuizReport report;
  RegionMG::registerSmoother(
      "mine",
      [&](const Teuchos::RCP<const RegionMG::LevelMatrix>& level,
          const Teuchos::ParameterList& own) -> Teuchos::RCP<const Tpetra::Operator<double>> {
        const auto ilut = Teuchos::rcp(new RegionMG::RuizIlut<>(level));
        ilut->setParameters(own);
        ilut->initialize();
        ilut->compute();
        report = ilut->report();
        return ilut;
      });
  RegionMG::registerAlgebraicFactory(
      "mine", [](const Teuchos::RCP<const RegionMG::LevelMatrix>& level) { return level; });
  RegionMG::RegionLayout<Index> layout;
  if (A->getComm()->getRank() == 0) {
    std::vector<Index> nodes(n * n);
    std::iota(nodes.begin(), nodes.end(), 0);
    layout.addBox(7, {0, 0, 0}, {n - 1, n - 1, 0}, nodes);
  }
  Teuchos::ParameterList params;
  RegionMG::setParameters(
      params, "structured: algorithm=mine; smoother: type=mine; multigrid algorithm=mine");
  RegionMG::TpetraOperator<> M(A, layout, params);
  RegionMG::ReuseTpetraPreconditioner(A, M);
  expect(converges(*M.systemOperator(), M), "a cycle with a user's parts converges");
  expect(boxesAsked > 0 || A->getComm()->getRank() > 0, "the user's factory is asked");
  expect(report.U.departureBefore > 0 && report.badPivot == -1, "the factors are reported");
  const RegionMG::Summary& summary = M.summary();
  const RegionMG::LevelSummary& finest = summary.levels.front();
  expect(finest.rows == n * n && summary.structuredFraction == 1, "the summary counts the rows");
  if (A->getComm()->getRank() == 0) std::cout << summary << report << '\n';

  try {
    RegionMG::CreateTpetraPreconditioner(A, Teuchos::ParameterList().set("max levels", 0));
    expect(false, "a bad parameter is refused");
  } catch (const RegionMG::InputError& error) {
    expect(std::string(error.what()).find("max levels") != std::string::npos, "errors give names");
  }
  return failures;
}
