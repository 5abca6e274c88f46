#include "RegionMGForest_Form.hpp"

#include <cmath>

#include "RegionMG_Text.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

ForestProblem checked(const Communicator& comm, ForestProblem problem) {
  std::string fault;
  if (!(problem.penalty > 0 && std::isfinite(problem.penalty)))
    fault = text("the penalty is ", problem.penalty, "; it must be positive");
  if (problem.degree != 1 && problem.degree != 2)
    fault = text("the degree is ", problem.degree, "; it must be 1 or 2");
  comm.throwIfAny(fault);
  return problem;
}

Cell rootOf(int tree) { return {{tree, {}}, 0}; }

/// A place in the side of a cell's tree, in half lengths.
Key placeIn(const CellSide& side, const Triple& halves) {
  return rootOf(side.cell.corner.tree).node(side.inCell(halves, 2), rootLength / 2);
}

}  // namespace

Form::Form(const Leaves& leaves, ForestProblem problem)
    : comm_(leaves.comm),
      problem_(checked(comm_, std::move(problem))),
      trees_(leaves.trees),
      basis_(trees_->dimension(), problem_.degree),
      components_(problem_.equation == ForestProblem::Equation::Laplace ? 1 : dimension()),
      cellRule_(Rule::gauss(basis_.perAxis(), dimension())),
      sideRule_(Rule::gauss(basis_.perAxis(), dimension() - 1)),
      fixed_(trees_->partsOfAll()) {
  fixSides();
  if (comm_.any(std::count(fixed_.begin(), fixed_.end(), 1) == 0))
    throw InputError("no side of the coarse mesh is fixed, so the solution is not unique");
}

void Form::fixSides() {
  const Point middle = {0.5, dimension() == 3 ? 0.5 : 0, 0};
  for (int tree = 0; tree < trees_->count(); ++tree) {
    for (int number = 0; number < 2 * dimension(); ++number) {
      const CellSide side = CellSide::of(rootOf(tree), number, dimension());
      if (trees_->across(side) ||
          (problem_.isFixed &&
           !problem_.isFixed(geometry().at(side, middle).position, sideId(side))))
        continue;
      for (int part = 0; part < power(3, dimension() - 1); ++part)
        fixed_[trees_->globalPart(trees_->canonical(placeIn(side, digitsOf(part, 3))))] = 1;
    }
  }
}

bool Form::isFixed(const CellSide& side) const {
  return isFixed(placeIn(side, {1, dimension() - 2, 0}));
}

void Form::noteUnsound(const Material& material, const Point& position) const {
  if (!fault_.empty()) return;
  fault_ =
      text("at (", joined(position, ", "), ") the coefficient is ", material.mu,
           components_ > 1 ? text(" and lambda is ", material.lambda) : "",
           "; it must be positive and finite", components_ > 1 ? ", and lambda not negative" : "");
}

FacePoint Form::facePoint(const Face& face, int q) const {
  const Point& local = sideRule_.points[q];
  const double share = face.boundary ? 1 : 0.5;
  FacePoint point{};
  double area = 0;
  for (int s = face.boundary ? 0 : 1; s >= 0; --s) {
    const SidePoint side = sidePoint(face.sides[s], local);
    const Material material =
        materialAt(geometry().at(face.sides[s].cell, behind(face.sides[s], local)).position);
    const double stiffness = components_ > 1 ? material.lambda + 2 * material.mu : material.mu;
    point.inverse[s] = side.metric.inverse;
    point.material[s] = {share * material.mu, share * material.lambda};
    point.penalty = std::max(point.penalty, stiffness * side.closeness);
    point.normal = side.normal;
    area = side.area * sideRule_.weights[q];
  }
  for (double& entry : point.normal) entry *= area;
  point.penalty *= 2 * share * problem_.penalty * power(basis_.perAxis(), 2) * area;
  return point;
}

double Form::unit() const {
  double largest = 0;
  for (int tree = 0; tree < trees_->count(); ++tree) {
    const Metric metric = geometry().at(rootOf(tree), cellRule_.points[0]);
    const Material material = materialAt(metric.position);
    largest = std::max(largest, (material.mu + material.lambda) * metric.volume *
                                    inner(metric.inverse[0], metric.inverse[0]));
  }
  requireSoundCoefficients();
  return std::ldexp(1.0, std::ilogb(largest));
}

}  // namespace RegionMG::Details::Adaptive
