// Uses the installed header of RegionMG::Stratimikos. The argument is Stratimikos's parameter file.

#include <RegionMG_Stratimikos.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "Laplacian.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 2) return 2;
  Stratimikos::DefaultLinearSolverBuilder builder;
  RegionMG::enableRegionMG(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argv[1]));

  const Teuchos::RCP<const Tpetra::Operator<double>> A = laplacian(64);
  Tpetra::Vector<double> exact(A->getDomainMap());
  exact.randomize();
  const auto b = Teuchos::rcp(new Tpetra::Vector<double>(A->getRangeMap()));
  const auto x = Teuchos::rcp(new Tpetra::Vector<double>(A->getDomainMap()));
  A->apply(exact, *b);

  const auto solver = Thyra::linearOpWithSolve<double>(*builder.createLinearSolveStrategy(""),
                                                       Thyra::createConstLinearOp(A));
  solver->solve(Thyra::NOTRANS, *Thyra::createVector(b), Thyra::createVector(x).ptr());
  x->update(-1, exact, 1);
  return x->normInf() < 1e-6 ? 0 : 1;
}
