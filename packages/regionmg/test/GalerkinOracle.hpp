#ifndef GALERKINORACLE_HPP
#define GALERKINORACLE_HPP

#include "Converted.hpp"

namespace RegionMG::Test {

/// Checks a coarse level and its transfer against Tpetra's products, with P found column by column.
/// Unless `transposed`, restriction is not P^T and is taken as it is.
void expectGalerkin(const RegionMatrix& fine, const CoarseLevel& next, double tolerance,
                    bool transposed);

}  // namespace RegionMG::Test

#endif
