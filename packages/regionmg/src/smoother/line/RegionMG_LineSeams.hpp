#ifndef REGIONMG_LINESEAMS_HPP
#define REGIONMG_LINESEAMS_HPP

#include "RegionMG_LineSpikes.hpp"
#include "RegionMG_LineSweep.hpp"
#include "RegionMG_ReducedSweep.hpp"
#include "RegionMG_RegionMatrix.hpp"

namespace RegionMG::Details {

/// Finishes the lines that seams cut, or that lie in seams. Its unknowns d are the skeleton nodes
/// of boxes with lines, each extended along its line by its spike Z. Each line then leaves a
/// reduced tridiagonal system, which one rank solves, so that no line ends at the edge of a rank or
/// region. Each call is collective, with one message there and one back.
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
  /// If neighbouring spikes are similar, Z^T nearly annihilates the residual that those lines leave
  /// inside the boxes. A shortcut then takes d from the residual at the skeleton alone. It is also
  /// taken if the matrix is not symmetric.
  void relaxLast(const ConstValues& b, const Values& x, const Values& r) const;

  /// Its adjoint, before those lines. The shortcut adds d alone, and lets them extend it.
  void relaxFirst(const ConstValues& b, const Values& x, const Values& r, bool fromZero) const;

  /// The shortcut from x = 0. It overwrites x, and returns b - A d either in r or temporarily in b,
  /// which saves a copy. Once x is set anew, finishFromZero() adds d and restores b.
  const Values& relaxFromZero(const Values& b, const Values& x, const Values& r) const;
  void finishFromZero(const Values& b, const Values& x) const;

  /// Given x = T^-1 r between the skeleton nodes, extends that to whole lines. It overwrites r.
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
  Array<int> reached_;     ///< Where A d is not zero, if reduced systems cover the skeleton,
  Values saved_;           ///< and b there.
  std::optional<ReducedSweep> systems_;
  std::optional<Exchange> exchange_;
};

}  // namespace RegionMG::Details

#endif
