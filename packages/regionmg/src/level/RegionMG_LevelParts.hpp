#ifndef REGIONMG_LEVELPARTS_HPP
#define REGIONMG_LEVELPARTS_HPP

#include <string>

#include "RegionMG_Values.hpp"

/// What the cycle knows of a level. All calls are collective, and allocate nothing.
namespace RegionMG::Details {

class LevelPart {
 public:
  LevelPart() = default;
  LevelPart(const LevelPart&) = delete;
  LevelPart& operator=(const LevelPart&) = delete;
  virtual ~LevelPart() = default;

  virtual std::size_t bytes() const = 0;

  /// The part of bytes() that the cycle does not read, because it belongs to repeated pencils.
  virtual double repeatedBytes() const { return 0; }
};

class LevelOperator : public LevelPart {
 public:
  /// r = b - A x; r may be b. It may refresh the entries of x that other ranks own.
  virtual void residual(const ConstValues& b, const Values& x, const Values& r) const = 0;
};

enum class Direction { Forward, Backward };

/// With Guess::Zero, x is taken as zero whatever it holds.
enum class Guess { Zero, Current };

/// Improves x in A x = b. The backward direction is the adjoint of the forward one, so that a
/// cycle with both is symmetric. The coarsest level's solver is one of these too.
class LevelSmoother : public LevelPart {
 public:
  /// r is work space. A smoother may change b during a call, but restores it before it returns.
  virtual void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
                      Direction direction) const = 0;

  /// Smooths forward and leaves r = b - A x.
  virtual void smoothAndResidual(const Values& b, const Values& x, const Values& r,
                                 Guess guess) const = 0;

  virtual std::string name() const = 0;
};

class LevelTransfer : public LevelPart {
 public:
  /// coarse = P^T r. It may overwrite r.
  virtual void restrictTo(const Values& r, const Values& coarse) const = 0;

  /// x += P coarse. It may refresh the entries of coarse that other ranks own.
  virtual void prolongAndAdd(const Values& coarse, const Values& x) const = 0;
};

}  // namespace RegionMG::Details

#endif
