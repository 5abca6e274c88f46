#ifndef REGIONMG_CHAINSWEEP_HPP
#define REGIONMG_CHAINSWEEP_HPP

#include "RegionMG_Chains.hpp"
#include "RegionMG_SparseOperator.hpp"
#include "RegionMG_TriangularSolve.hpp"

namespace RegionMG::Details {

/// Block Gauss-Seidel, from zero, over the chains that this rank holds; each block is tridiagonal,
/// or a ring.
class ChainSweep {
 public:
  struct Options {
    bool jacobi = false;  ///< Couplings between chains are left out.
    bool unsure = false;  ///< The rows have those couplings wrong: leave them out, and damp.
  };

  /// A chain that is coupled to others which the sweep does not see is damped.
  ChainSweep(const Chains& chains, int equations, Precision precision, const Options& options);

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
