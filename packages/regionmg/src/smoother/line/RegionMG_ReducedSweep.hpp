#ifndef REGIONMG_REDUCEDSWEEP_HPP
#define REGIONMG_REDUCEDSWEEP_HPP

#include "RegionMG_ReducedSystems.hpp"
#include "RegionMG_SparseOperator.hpp"
#include "RegionMG_TriangularSolve.hpp"

namespace RegionMG::Details {

/// Block Gauss-Seidel, from zero, over the systems that this rank holds; each block is tridiagonal,
/// or a ring.
class ReducedSweep {
 public:
  struct Options {
    bool jacobi = false;  ///< Couplings between systems are left out.
    bool unsure = false;  ///< The rows have those couplings wrong: leave them out, and damp.
  };

  /// A system that is coupled to others which the sweep does not see is damped.
  ReducedSweep(const ReducedSystems& systems, int equations, Precision precision,
               const Options& options);

  /// Indexed by node and equation.
  const Values& residual() const { return residual_; }
  const Values& change() const { return change_; }

  /// Sweeps forward and back, which is its own adjoint.
  void run() const;

  /// The least pivot on this rank, beside its row's size.
  double softest() const { return softest_; }

  std::size_t bytes() const;

 private:
  int equations_;
  bool jacobi_;
  double softest_ = 1;
  Array<int> start_;
  DeviceRows rows_;
  Array<double> factors_;  ///< Five blocks per node.
  Values residual_;
  Values change_;
  Array<double> work_;
};

}  // namespace RegionMG::Details

#endif
