#ifndef REGIONMG_SPECTRUM_HPP
#define REGIONMG_SPECTRUM_HPP

#include <functional>

#include "RegionMG_Values.hpp"

/// Estimates the largest eigenvalue of an operator M, such as D^-1 A, from a few products.
namespace RegionMG::Details {

template <class Vector>
struct SpectrumProblem {
  /// y = M x. It may change those entries of x that `inner` ignores, such as ghosts.
  std::function<void(Vector& x, Vector& y)> apply;
  /// An inner product over all ranks. D^-1 A is self-adjoint in x^T |D| y if A is symmetric and its
  /// diagonal has one sign.
  std::function<double(const Vector& x, const Vector& y)> inner;
  bool mayBeSelfAdjoint = true;
};

struct Spectrum {
  double radius = 0;        ///< It falls a little short of the largest magnitude of an eigenvalue.
  bool indefinite = false;  ///< M is self-adjoint, and was seen to have a negative eigenvalue.
  bool byLanczos = false;   ///< Then the radius is typically within 2 percent after ten steps.
};

/// Takes `steps` steps of Lanczos's method from `start`, which it overwrites. If M turns out not to
/// be self-adjoint, it takes as many power iterations instead. It allocates two vectors. The radius
/// is zero if `start` is. Collective, through the callbacks.
Spectrum estimateSpectrum(const SpectrumProblem<Values>& M, Values start, int steps);

/// The same for vectors on the host.
Spectrum estimateSpectrum(const SpectrumProblem<std::vector<double>>& M, std::vector<double> start,
                          int steps);

}  // namespace RegionMG::Details

#endif
