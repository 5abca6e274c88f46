#include "RegionMG_Smoother.hpp"

#include <utility>

#include "RegionMG_GaussSeidel.hpp"
#include "RegionMG_LineJacobi.hpp"
#include "RegionMG_OperatorSmoother.hpp"
#include "RegionMG_Polynomial.hpp"
#include "RegionMG_RuizSmoother.hpp"
#include "RegionMG_SmootherPolicy.hpp"

namespace RegionMG {
namespace Details {
namespace {

class SmootherSequence final : public Smoother {
 public:
  SmootherSequence(const RegionMatrix& A, std::vector<std::unique_ptr<Smoother>> parts)
      : Smoother(A), parts_(std::move(parts)) {}

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction direction) const override {
    if (guess == Guess::Zero) x.setZero();
    for (std::size_t p = 0; p < parts_.size(); ++p)
      parts_[direction == Direction::Forward ? p : parts_.size() - 1 - p]->smooth(
          b, x, r, Guess::Current, direction);
  }

  std::string name() const override {
    std::vector<std::string> names;
    names.reserve(parts_.size());
    for (const auto& part : parts_) names.push_back(part->name());
    return text("by region: ", joined(names, "; "));
  }

  std::size_t bytes() const override {
    std::size_t total = 0;
    for (const auto& part : parts_) total += part->bytes();
    return total;
  }

 private:
  std::vector<std::unique_ptr<Smoother>> parts_;
};

std::unique_ptr<Smoother> makeAutomatic(const RegionMatrix& A, const SmootherSettings& settings,
                                        const Scope& scope) {
  const SmootherFamily family = chooseSmootherFamily(
      {target().device, settings.relaxation == Relaxation::Jacobi,
       settings.plan->allSsamg && !settings.params.isParameter("relaxation: type")});
  if (family == SmootherFamily::SsamgL1Jacobi) {
    SmootherSettings published = settings;
    published.l1 = true;
    published.damping = settings.damping.value_or(ssamgL1Damping);
    return makeJacobi(A, published, scope);
  }
  if (family == SmootherFamily::Chebyshev) return makeChebyshev(A, settings, scope);
  if (family == SmootherFamily::Jacobi) return makeJacobi(A, settings, scope);
  return makeGaussSeidel(A, settings, scope, Inside::Automatic);
}

std::unique_ptr<Smoother> makeRelaxation(const RegionMatrix& A, const SmootherSettings& settings,
                                         const Scope& scope) {
  if (settings.relaxation == Relaxation::Jacobi) return makeJacobi(A, settings, scope);
  if (settings.relaxation == Relaxation::Other) return makeOtherRelaxation(A, settings, scope);
  return makeGaussSeidel(A, settings, scope, Inside::Points);
}

std::unique_ptr<Smoother> makeLine(const RegionMatrix& A, const SmootherSettings& settings,
                                   const Scope& scope) {
  if (settings.relaxation == Relaxation::Jacobi) return makeLineJacobi(A, settings, scope);
  return makeGaussSeidel(A, settings, scope, Inside::Lines);
}

std::unique_ptr<Smoother> makeIlu(const RegionMatrix& A, const SmootherSettings& settings,
                                  const Scope& scope) {
  if (!settings.sparseIlu && A.boxRows() > 0)
    return makeGaussSeidel(A, settings, scope, Inside::Ilu);

  SmootherSettings sparse = settings;
  if (!settings.sparseIlu) sparse.params = {};
  return fromIfpack2("RILUK")(A, sparse, scope);
}

int lineAxisOf(const Box& box, std::size_t b, const SmootherSettings& settings,
               const LevelPlan& plan) {
  if (lowerCase(settings.type) == "line")
    return settings.lineAxis == noAxis
               ? plan.strongAxes[b]
               : static_cast<int>(std::find(box.axes, box.axes + 3, settings.lineAxis) - box.axes);
  return followsPlan(settings) && plan.wantsLines[b] != 0 &&
                 (b >= plan.jacobiWeights.size() || plan.jacobiWeights[b] == 0)
             ? plan.strongAxes[b]
             : noAxis;
}

}  // namespace

bool followsPlan(const SmootherSettings& settings) {
  return settings.type == "auto" &&
         chooseSmootherFamily({target().device, settings.relaxation == Relaxation::Jacobi}) ==
             SmootherFamily::GaussSeidel;
}

std::vector<int> lineAxes(const RegionMatrix& A, const SmootherSettings& settings,
                          const Scope& scope) {
  std::vector<int> axes;
  for (const Box& box : A.grid().boxes())
    axes.push_back(scope.has(box.region) ? lineAxisOf(box, axes.size(), settings, *settings.plan)
                                         : noAxis);
  return axes;
}

std::vector<int> lineAxes(const RegionMatrix& A, const PerRegion<SmootherSettings>& settings,
                          const LevelPlan& plan) {
  std::vector<int> axes;
  for (const Box& box : A.grid().boxes())
    axes.push_back(lineAxisOf(box, axes.size(), settings.in(box.region), plan));
  return axes;
}

std::string describeAxes(const RegionMatrix& A, const std::vector<int>& axes) {
  unsigned used = 0;
  for (std::size_t b = 0; b < axes.size(); ++b)
    if (axes[b] != noAxis) used |= 1U << static_cast<unsigned>(A.grid().boxes()[b].axes[axes[b]]);
  used = A.comm().unite(used);
  std::string names;
  for (unsigned axis = 0; axis < 3; ++axis)
    if (((used >> axis) & 1U) != 0) names += "xyz"[axis];
  return joined(names, "/");
}

Registry<SmootherBuilder>& smootherBuilders() {
  static Registry<SmootherBuilder> registry{{"auto", makeAutomatic},
                                            {"RELAXATION", makeRelaxation},
                                            {"CHEBYSHEV", makeChebyshev},
                                            {"LINE", makeLine},
                                            {"ILU", makeIlu},
                                            {"RUIZ-ILUT", makeRuizIlut}};
  return registry;
}

std::unique_ptr<Smoother> makeSmoother(const RegionMatrix& A,
                                       const PerRegion<SmootherSettings>& settings,
                                       const LevelPlan& plan) {
  if (plan.skipped == Skipped::All) return nullptr;
  std::vector<std::pair<const SmootherSettings*, Scope>> groups = {{&settings.usual, {}}};
  for (const auto& [region, own] : settings.overrides) {
    if (own == settings.usual) continue;
    groups[0].second.regions.insert(region);
    auto group = groups.begin() + 1;
    while (group != groups.end() && !(*group->first == own)) ++group;
    if (group == groups.end()) group = groups.insert(group, {&own, {{}, false}});
    group->second.regions.insert(region);
  }
  std::vector<std::unique_ptr<Smoother>> parts;
  for (auto& [own, scope] : groups) {
    scope.plan = &plan;
    if (lowerCase(own->type) == "none") continue;
    const SmootherBuilder build =
        smootherBuilders().find(own->type).value_or(fromIfpack2(own->type));
    SmootherSettings planned = *own;
    planned.plan = &plan;
    parts.push_back(build(A, planned, scope));
  }
  if (parts.empty()) return nullptr;
  if (groups.size() == 1) return std::move(parts[0]);
  return std::make_unique<SmootherSequence>(A, std::move(parts));
}

}  // namespace Details

void registerSmoother(const std::string& name, const SmootherFactory& factory) {
  Details::smootherBuilders().add(name, factory ? Details::fromFactory(name, factory) : nullptr);
}

}  // namespace RegionMG
