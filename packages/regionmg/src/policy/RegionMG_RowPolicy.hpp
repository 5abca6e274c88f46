#ifndef REGIONMG_ROWPOLICY_HPP
#define REGIONMG_ROWPOLICY_HPP

#include <array>

/// How "auto" classifies a single row. No sampled row decides by itself: the rules for regions and
/// levels count the rows of each class.
namespace RegionMG::Details {

/// A row's couplings to the lower and the upper side of each axis, summed over the other two axes
/// and signed so that diffusion is positive.
using Sides = std::array<std::array<double, 2>, 3>;

/// A row's strength along each axis is the sum of both sides. That is 2 k / h^2 for finite
/// differences and finite elements alike.
using Strengths = std::array<double, 3>;

int strongestAxis(const Strengths& strength);

/// Whether the coupling on one side of some axis is several times that on the other.
bool hasJump(const Sides& sides);

/// Whether the axis is so much stronger than both others that point smoothing fails across it.
bool dominates(const Strengths& strength, int axis);

/// Whether one axis dominates by so much that lines are worth their cost even on seams.
bool isExtremelyAnisotropic(const Strengths& strength);

/// Whether the strong direction is oblique to the axes, given the largest correlation
/// K_ab / sqrt(K_aa K_bb) of the row's diffusion tensor.
bool isOblique(double correlation);

/// Whether weights from single rows would give a basis function more energy along the strongest
/// axis than it has across, given the next row along that axis.
bool variesAlongLine(const Strengths& strength, const Sides& own, const Sides& next);

/// Whether two axes are far stronger than the third, given the row's seven largest magnitudes in
/// descending order: the diagonal, and then two couplings for each axis.
bool hasTwoStrongAxes(const std::array<double, 7>& magnitudes);

/// The block of a node's row that couples one equation to another.
struct EquationCoupling {
  double rate;        ///< The sum of its entries, signed like a diffusive coupling.
  double magnitudes;  ///< The sum of their magnitudes.
  double diffusion;   ///< The magnitudes of the row's couplings to other nodes.
};

/// Whether the block is an exchange term that matters next to diffusion. The entries of such a term
/// mostly have one sign, whereas those of a derivative sum to zero.
bool isStrongExchange(const EquationCoupling& block);

/// Whether two equations share their weights, given the share of rows with a strong exchange.
bool sharesWeights(double exchangingRows);

/// The mean strength of a box's axes, relative to the strongest. All rows count equally, whatever
/// the size of their coefficients.
class MeanCoupling {
 public:
  /// The axis `skipped` is left out, unless it is negative.
  void add(Strengths strength, bool jumps, int skipped);

  Strengths result() const;

 private:
  std::array<double, 3> shares_ = {};
  std::array<int, 3> negligibleRows_ = {};
  int rows_ = 0;
};

/// The limits within which a row's operator weights are close to the linear ones. A kernel checks
/// them in every row, since one thin barrier would defeat linear weights.
namespace SlowVariation {

/// Of opposite couplings. The weights then lie between 0.4 and 0.6.
constexpr double largestRatio = 1.5;

/// Of an inner row's sum over its diagonal. A larger sum shrinks the operator weights noticeably.
constexpr double largestRowSum = 0.1;

/// A row on a face may hold a Dirichlet condition, and its box may hold only a part of it. Its sum
/// is therefore compared with the diagonal of the nearest inner node, which only a penalty exceeds
/// by this factor.
constexpr double largestRowSumOnFace = 1.5;

/// A box of two layers may have no inner node, and then the sum is compared with the row's
/// couplings.
constexpr double largestRowSumOverCouplings = 4;

}  // namespace SlowVariation

}  // namespace RegionMG::Details

#endif
