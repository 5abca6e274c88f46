#ifndef REGIONMG_AXISCOUPLING_HPP
#define REGIONMG_AXISCOUPLING_HPP

#include "RegionMG_RegionMatrix.hpp"

namespace RegionMG::Details {

/// For each box, how strongly its rows couple along each axis, relative to the strongest, from a
/// sample of rows. A row's strength along an axis is what it has on either side once it is summed
/// along the other two, which is k / h^2 for finite differences and finite elements alike.
std::vector<std::array<double, 3>> measureCoupling(const RegionMatrix& A);

/// Whether the coefficients jump: in a fair share of sampled rows, one side of an axis is several
/// times as strong as the other. Collective.
bool hasJumps(const RegionMatrix& A);

}  // namespace RegionMG::Details

#endif
