#ifndef REGIONMG_SPARSESWEEP_HPP
#define REGIONMG_SPARSESWEEP_HPP

#include "RegionMG_SplitMatrix.hpp"

namespace RegionMG::Details {

/// Point-block Gauss-Seidel on a SplitMatrix T. Each call reads its couplings once, but for
/// forward(), which reads U twice. The vectors hold its unknowns alone.
class SparseSweep {
 public:
  /// `inverses` has the damped inverse of each diagonal block, or zeros for one that is left alone.
  SparseSweep(const SplitMatrix& T, const Buffer<double>& inverses);

  /// A forward sweep from x = 0, which leaves r = t - T x. r may be t. A symmetric row with six
  /// couplings moves 64 bytes.
  void fromZero(const ConstValues& t, const Values& x, const Values& r) const;

  /// A forward sweep on T x = r, which leaves the residual in r.
  void forward(const Values& x, const Values& r) const;

  /// A backward sweep on T x = r, which spoils r.
  void backward(const Values& x, const Values& r) const;

  /// The same where r is the residual, for half the work.
  void backwardFromResidual(const Values& x, const Values& r) const;

  std::size_t bytes() const { return inverses_.bytes(); }

 private:
  enum class Pass { FromZero, SubtractUpper, Forward, Backward, BackwardFromResidual };

  template <Pass Kind>
  void run(const ConstValues& t, const Values& x, const Values& r) const;

  const SplitMatrix& T_;
  Values inverses_;
};

}  // namespace RegionMG::Details

#endif
