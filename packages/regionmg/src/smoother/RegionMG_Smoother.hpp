#ifndef REGIONMG_SMOOTHER_HPP
#define REGIONMG_SMOOTHER_HPP

#include <Teuchos_ParameterList.hpp>
#include <set>

#include "RegionMG_CoarseningSettings.hpp"
#include "RegionMG_LevelPlan.hpp"
#include "RegionMG_RegionMatrix.hpp"
#include "RegionMG_Registry.hpp"
#include "RegionMG_StencilIlu.hpp"

namespace RegionMG::Details {

/// A smoother of a matrix in region format.
class Smoother : public LevelSmoother {
 public:
  explicit Smoother(const RegionMatrix& A) : A_(A) {}

  void smoothAndResidual(const Values& b, const Values& x, const Values& r,
                         Guess guess) const override {
    smooth(b, x, r, guess, Direction::Forward);
    A_.residual(b, x, r);
  }

 protected:
  const RegionMatrix& matrix() const { return A_; }

  /// The residual, whole in the primary copies.
  void wholeResidual(const ConstValues& b, const Values& x, const Values& r, Guess guess) const {
    if (guess == Guess::Zero) {
      x.setZero();
      r.assign(b);
    } else {
      A_.residual(b, x, r);
    }
    A_.sumIntoPrimaries(r);
  }

 private:
  const RegionMatrix& A_;
};

enum class Relaxation { Jacobi, GaussSeidel, SymmetricGaussSeidel, Other };

struct SmootherSettings {
  std::string type = "auto";
  Teuchos::ParameterList params;  ///< As given, for Ifpack2 and for users' smoothers.

  Relaxation relaxation = Relaxation::GaussSeidel;
  int sweeps = 1;
  std::optional<double> damping;
  bool l1 = false;
  bool coarseFirst = false;
  int lineAxis = noAxis;  ///< Of the user's region, if one is asked for.
  IluOptions ilu;
  bool sparseIlu = false;           ///< The parameters are those of Ifpack2's ILU.
  bool verbose = false;             ///< It may report on its setup.
  const LevelPlan* plan = nullptr;  ///< Set while the smoother is built.

  int degree = 2;
  double eigenvalueRatio = 0;
  double boost = 0;
  int eigenvalueIterations = 0;
  std::optional<double> maxEigenvalue;
  std::optional<double> minEigenvalue;

  bool operator==(const SmootherSettings& other) const {
    return type == other.type && Teuchos::haveSameValues(params, other.params);
  }
};

/// The regions that a smoother changes. A shared node belongs to its primary copy's region.
struct Scope {
  std::set<int> regions;
  bool complement = true;

  const LevelPlan* plan = nullptr;  ///< It may leave regions out.

  bool has(int region) const {
    return (regions.count(region) != 0) != complement &&
           (plan == nullptr || plan->skippedRegions.count(region) == 0);
  }
  bool isEverything() const {
    return complement && regions.empty() && (plan == nullptr || plan->skipped == Skipped::None);
  }
};

/// Whether the smoother takes points, lines or ILU in each box as the level's plan says.
bool followsPlan(const SmootherSettings& settings);

/// The axis along which a smoother solves lines in each box, or noAxis. The settings need a plan.
std::vector<int> lineAxes(const RegionMatrix& A, const SmootherSettings& settings,
                          const Scope& scope);

/// The same for the smoothers of all regions.
std::vector<int> lineAxes(const RegionMatrix& A, const PerRegion<SmootherSettings>& settings,
                          const LevelPlan& plan);

/// The user's names of the axes that any rank has lines along, as in "x/z". Collective.
std::string describeAxes(const RegionMatrix& A, const std::vector<int>& axes);

using SmootherBuilder = std::function<std::unique_ptr<Smoother>(
    const RegionMatrix&, const SmootherSettings&, const Scope&)>;

/// Our own smoothers, Ifpack2's, and those that users registered.
Registry<SmootherBuilder>& smootherBuilders();

/// Where regions differ, their smoothers take turns. Null if the type is "none". Collective.
std::unique_ptr<Smoother> makeSmoother(const RegionMatrix& A,
                                       const PerRegion<SmootherSettings>& settings,
                                       const LevelPlan& plan);

}  // namespace RegionMG::Details

#endif
