#ifndef REGIONMG_TRIANGLE_HPP
#define REGIONMG_TRIANGLE_HPP

#include "RegionMG_DeviceCsr.hpp"

namespace RegionMG::Details {

/// A triangular matrix T on the host, held as S = R T C with diagonal R and C.
struct Triangle {
  /// With R = C = I.
  Triangle(bool isLower, Csr offDiagonal, std::vector<double> onDiagonal);

  int size() const { return static_cast<int>(diagonal.size()); }

  /// Ruiz's iteration: divides each row and column by the root of its largest magnitude, until all
  /// of those are 1.
  void equilibrate();

  /// Henrici's departure of S from normality, sqrt(|S|_F^2 - sum |eigenvalue|^2). The eigenvalues
  /// are on the diagonal, so that is the Frobenius norm of the rest.
  double departure() const;

  /// What the Jacobi sweeps from zero leave of a fixed random residual of T x = b, in the norm
  /// that divides row i by units[i]. R and C have no effect on it.
  double jacobiReduction(int sweeps, const std::vector<double>& units) const;

  Triangle transposed() const;

  bool lower;
  Csr strict;  ///< S without its diagonal.
  std::vector<double> diagonal;
  std::vector<double> rowScale;
  std::vector<double> columnScale;
};

/// Solves T x = b on the device, as x = C S^-1 R b.
class TriangularSolver {
 public:
  /// Stands for substitution in place of a number of Jacobi sweeps.
  static constexpr int direct = 0;

  /// S's couplings are stored in `couplingBytes` each.
  TriangularSolver(const Triangle& T, int sweeps, std::size_t couplingBytes);

  /// Replaces b by x. `work` is twice as long; both hold doubles.
  void solve(const Values& b, const Values& work) const;

  void useSubstitution() { sweeps_ = direct; }

  std::size_t bytes() const;

 private:
  bool lower_;
  int sweeps_;
  DeviceCsr strict_;
  std::size_t couplingBytes_;
  Values inverseDiagonal_;
  Values rowScale_;
  Values columnScale_;
};

}  // namespace RegionMG::Details

#endif
