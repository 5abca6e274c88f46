#ifndef REGIONMG_STENCILSWEEP_HPP
#define REGIONMG_STENCILSWEEP_HPP

#include "RegionMG_StencilMatrix.hpp"

namespace RegionMG::Details {

enum class Direction { Forward, Backward };

/// Point-block Gauss-Seidel inside boxes. Going forward it takes lines in order and, within a
/// line, even nodes before odd ones, which vectorises; going backward it reverses both.
class StencilSweep {
 public:
  /// Sweeps the boxes flagged in `active`, and leaves the `fixed` sites alone.
  StencilSweep(const StencilMatrix& A, double damping, const std::vector<char>& active,
               const std::vector<Site>& fixed);

  void sweep(const StencilMatrix& A, const Values& b, const Values& x, Direction direction) const;

  /// A forward sweep from x = 0 that also leaves r = b - A x, reading each coefficient once. A
  /// symmetric 7-point row moves 48 bytes. All boxes must be active.
  void sweepFromZero(const StencilMatrix& A, const Values& b, const Values& x,
                     const Values& r) const;

  std::size_t bytes() const { return inverses_.bytes() + scratch_.bytes() + bytesOf(tasks_); }

  struct Task {
    int box;
    int scratch;
  };

 private:
  Values inverses_;  ///< Damped inverses of the centre blocks; zero where nothing is swept.
  Values scratch_;   ///< Two lines per task and equation.
  Array<Task> tasks_;
};

}  // namespace RegionMG::Details

#endif
