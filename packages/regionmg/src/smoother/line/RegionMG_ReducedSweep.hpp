#ifndef REGIONMG_REDUCEDSWEEP_HPP
#define REGIONMG_REDUCEDSWEEP_HPP

#include "RegionMG_DeviceCsr.hpp"
#include "RegionMG_ReducedSystems.hpp"
#include "RegionMG_TriangularSolve.hpp"

namespace RegionMG::Details {

/// Block Gauss-Seidel, from zero, over the reduced systems that this rank holds. Each block is
/// tridiagonal, and cyclic for a periodic line.
class ReducedSweep {
 public:
  struct Options {
    bool jacobi = false;   ///< Couplings between systems are left out.
    bool inexact = false;  ///< Those couplings are not known exactly: leave them out, and damp.
  };

  /// A system that is coupled to others which the sweep does not see is damped.
  ReducedSweep(const ReducedSystems& systems, int equations, Precision precision,
               const Options& options);

  /// Indexed by node and equation.
  const Values& residual() const { return residual_; }
  const Values& change() const { return change_; }

  /// Sweeps forward and back, which is its own adjoint.
  void run() const;

  /// The least pivot on this rank, relative to its row's diagonal entry.
  double leastPivot() const { return leastPivot_; }

  std::size_t bytes() const;

 private:
  int equations_;
  bool jacobi_;
  double leastPivot_ = 1;
  Array<int> start_;
  DeviceCsr rows_;
  Array<double> factors_;  ///< Five blocks per node.
  Values residual_;
  Values change_;
  Array<double> work_;
};

}  // namespace RegionMG::Details

#endif
