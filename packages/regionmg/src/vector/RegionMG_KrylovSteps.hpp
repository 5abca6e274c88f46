#ifndef REGIONMG_KRYLOVSTEPS_HPP
#define REGIONMG_KRYLOVSTEPS_HPP

#include "RegionMG_Values.hpp"

/// Reductions and fused vector updates. All are local to a rank, and compute in doubles.
namespace RegionMG::Details {

/// The sum of x y.
double dot(const ConstValues& x, const ConstValues& y);

/// The largest magnitude.
double largest(const ConstValues& x);

/// x += alpha p, and then p = z + beta p; x holds doubles. With floats it moves 28 bytes.
void advanceAndTurn(const Values& x, double alpha, const Values& p, const ConstValues& z,
                    double beta);

/// x += alpha p; x holds doubles.
void advance(const Values& x, double alpha, const ConstValues& p);

/// r -= alpha q, both of one type. Returns the sum of r squared. With floats it moves 12 bytes.
double reduceResidual(const Values& r, double alpha, const ConstValues& q);

/// r = scale b; b holds doubles. Returns the sum of r squared.
double setResidual(const Values& r, double scale, const ConstValues& b);

}  // namespace RegionMG::Details

#endif
