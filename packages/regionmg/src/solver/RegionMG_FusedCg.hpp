#ifndef REGIONMG_FUSEDCG_HPP
#define REGIONMG_FUSEDCG_HPP

#include "RegionMG_CgControl.hpp"
#include "RegionMG_DirichletRows.hpp"
#include "RegionMG_Hierarchy.hpp"
#include "RegionMG_SystemMatrix.hpp"

namespace RegionMG::Details {

/// What the solve works with. The matrices are scale * A.
struct CgParts {
  const Hierarchy& hierarchy;
  CycleType cycle;
  const RowFactors& rowFactors;
  const SystemMatrix& system;
  const Psi& psi;
  double scale;
};

/// Region vectors of doubles, with undefined contents between uses.
struct CgVectors {
  Values solution;
  Values residual;
  Values direction;
  Values image;  ///< Made only if the solve cannot use 32-bit vectors.

  explicit CgVectors(std::size_t length);
  std::size_t bytes() const;
};

/// Conjugate gradients in region format, from the guess in x. Collective.
///
/// The solution has 64 bits. All else has 32, the cycle's vectors serve as r, z and A p, and the
/// finest level serves as A. The true residual replaces r before their rounding would show, and
/// decides convergence. If it shows all the same, the solve goes on in 64 bits.
CgResult solveByCg(const CgParts& parts, CgVectors& vectors, const ConstValues& b, const Values& x,
                   const CgControl& control);

}  // namespace RegionMG::Details

#endif
