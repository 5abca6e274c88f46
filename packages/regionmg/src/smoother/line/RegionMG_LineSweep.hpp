#ifndef REGIONMG_LINESWEEP_HPP
#define REGIONMG_LINESWEEP_HPP

#include "RegionMG_LineFactors.hpp"

namespace RegionMG::Details {

/// Line Gauss-Seidel inside boxes. Its tasks are slabs, which it takes in order, and within a slab
/// the even lines before the odd ones.
class LineSweep final : public BoxSolver {
 public:
  /// `axes` has an axis or noAxis for each box.
  LineSweep(const StencilMatrix& A, double damping, const std::vector<int>& axes,
            const std::vector<Site>& fixed);

  const LineFactors& factors() const { return factors_; }

  void sweep(const StencilMatrix& A, const ConstValues& b, const Values& x, const Values& work,
             Direction direction) const override;

  /// A symmetric 7-point row moves 52 bytes.
  void sweepFromZero(const StencilMatrix& A, const ConstValues& b, const Values& x,
                     const Values& r) const override;

  /// x = damping T^-1 b, with T the lines' own part of A. x may not be b.
  void solveLines(const StencilMatrix& A, const ConstValues& b, const Values& x) const;

  std::size_t bytes() const override { return factors_.bytes() + scratch_.bytes() + jobs_.bytes(); }

  enum class Mode { Forward, Backward, FromZero, Jacobi };

 private:
  void run(Mode mode, const StencilMatrix& A, const ConstValues& b, const Values& x,
           const Values& r) const;

  LineFactors factors_;
  double damping_;
  Pipeline jobs_;
  Scratch scratch_;  ///< A slab and a bundle per job.
};

struct LineSite {
  Site site;
  int axis;
};

/// r -= A x at the sites, for the couplings along their lines alone.
void subtractAlongLines(const StencilMatrix& A, const Array<LineSite>& sites, const ConstValues& x,
                        const Values& r);

}  // namespace RegionMG::Details

#endif
