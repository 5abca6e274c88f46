#ifndef REGIONMG_CHAINSWEEP_HPP
#define REGIONMG_CHAINSWEEP_HPP

#include "RegionMG_Chains.hpp"
#include "RegionMG_SparseOperator.hpp"
#include "RegionMG_TriangularSolve.hpp"

namespace RegionMG::Details {

/// Block Gauss-Seidel, from zero, over the chains that this rank holds; each block is tridiagonal.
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

  std::size_t bytes() const;

 private:
  int equations_;
  bool jacobi_;
  Array<int> start_;
  DeviceRows rows_;
  Array<double> factors_;  ///< Per node: D^-1, the block of L before it, and that of U after it.
  Values residual_;
  Values change_;
  Array<double> work_;
};

}  // namespace RegionMG::Details

#endif
