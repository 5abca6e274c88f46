#ifndef REGIONMG_STENCILSWEEP_HPP
#define REGIONMG_STENCILSWEEP_HPP

#include "RegionMG_TriangularSolve.hpp"

namespace RegionMG::Details {

/// Point-block Gauss-Seidel inside boxes. Going forward it takes pencils in order and, within a
/// pencil, even nodes before odd ones, which vectorises; going backward it reverses both.
class StencilSweep final : public BoxSolver {
 public:
  /// Sweeps the boxes flagged in `active`, and leaves the `fixed` sites alone.
  StencilSweep(const StencilMatrix& A, double damping, const std::vector<char>& active,
               const std::vector<Site>& fixed);

  void sweep(const StencilMatrix& A, const ConstValues& b, const Values& x, const Values& work,
             Direction direction) const override;

  /// It reads each coefficient once. A symmetric 7-point row moves 48 bytes.
  void sweepFromZero(const StencilMatrix& A, const ConstValues& b, const Values& x,
                     const Values& r) const override;

  std::size_t bytes() const override {
    return inverses_.bytes() + repeats_.bytes() + scratch_.bytes() + jobs_.bytes();
  }
  double repeatedBytes() const override { return repeats_.repeatedBytes(inverses_); }

 private:
  Values inverses_;          ///< Damped inverses of the centre blocks; zero where nothing is swept.
  RepeatedPencils repeats_;  ///< Of the inverses.
  Pipeline jobs_;
  Scratch scratch_;  ///< Two pencils per job and equation.
};

}  // namespace RegionMG::Details

#endif
