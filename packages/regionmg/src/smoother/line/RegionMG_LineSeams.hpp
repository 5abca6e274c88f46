#ifndef REGIONMG_LINESEAMS_HPP
#define REGIONMG_LINESEAMS_HPP

#include "RegionMG_LineSpikes.hpp"
#include "RegionMG_LineSweep.hpp"
#include "RegionMG_ReducedSweep.hpp"
#include "RegionMG_RegionMatrix.hpp"

namespace RegionMG::Details {

/// Finishes the lines that seams cut, or that lie in seams. Its unknowns d are the skeleton nodes
/// of boxes with lines, each extended along its line by its spike Z. What is left of a line is then
/// a tridiagonal system, which one rank solves; so no line ends at the edge of a rank or region.
/// Each call is collective, with one message there and one back.
class LineSeams {
 public:
  /// Null if no box with lines has a skeleton node.
  static std::unique_ptr<LineSeams> make(const RegionMatrix& A, const LineFactors& factors,
                                         bool jacobi);

  LineSeams(const RegionMatrix& A, const LineFactors& factors, const std::vector<double>& members,
            bool jacobi);

  /// Whether it relaxes the whole skeleton, on all ranks.
  bool coversSkeleton() const { return covers_; }

  /// Whether relaxFromZero() may be used.
  bool startsFromZero() const { return shortcut_ && A_.stencil().format().symmetric; }

  /// x += Z d, with d from Z^T (b - A x). It comes after the lines inside the boxes.
  ///
  /// If the spikes are alike, those lines leave a residual that Z^T hardly sees, and the shortcut
  /// takes d from the residual at the skeleton alone. So does a matrix that is not symmetric.
  void relaxLast(const ConstValues& b, const Values& x, const Values& r) const;

  /// Its adjoint, before those lines. The shortcut adds d alone, and lets them extend it.
  void relaxFirst(const ConstValues& b, const Values& x, const Values& r, bool fromZero) const;

  /// The shortcut from x = 0. It spoils x, and returns b - A d: in r, or for the time being in b,
  /// which saves a copy. Once x is set anew, finishFromZero() adds d and restores b.
  const Values& relaxFromZero(const Values& b, const Values& x, const Values& r) const;
  void finishFromZero(const Values& b, const Values& x) const;

  /// Given x = T^-1 r between the skeleton nodes, makes it so along whole lines. It spoils r.
  void completeLines(const Values& r, const Values& x) const;

  std::size_t bytes() const;

 private:
  void residualAtSkeleton(const ConstValues& b, const ConstValues& x, const Values& r) const;
  void addChange(const Values& x) const;
  void solveReduced(const ConstValues& r) const;
  void extendChange(const Values& r, const Values& x) const;

  const RegionMatrix& A_;
  LineSpikes spikes_;
  bool anySpikes_;
  bool shortcut_ = false;
  bool covers_;
  Array<int> places_;      ///< Of this rank's copies of the unknowns, in a region vector.
  Array<LineSite> sites_;  ///< For completeLines().
  Values values_;          ///< At those copies.
  Array<int> reached_;     ///< Where A d is not zero, if the systems cover the skeleton,
  Values saved_;           ///< and b there.
  std::optional<ReducedSweep> systems_;
  std::optional<Exchange> exchange_;
};

}  // namespace RegionMG::Details

#endif
