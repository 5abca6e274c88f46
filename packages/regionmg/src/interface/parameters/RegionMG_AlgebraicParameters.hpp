#ifndef REGIONMG_ALGEBRAICPARAMETERS_HPP
#define REGIONMG_ALGEBRAICPARAMETERS_HPP

#include "RegionMG_AlgebraicSettings.hpp"
#include "RegionMG_Entries.hpp"

/// The parameters of algebraic coarsening, and of the smoothers that work on assembled rows.
namespace RegionMG::Details {

/// Their part of the table.
std::vector<ParameterSpec> algebraicParameters();

/// Throws InputError.
AlgebraicSettings parseAlgebraic(const Entries& values);

/// Throws InputError if the parameters do not suit a smoother of this type.
void checkSparseSmoother(const std::string& type, const Teuchos::ParameterList& params);

}  // namespace RegionMG::Details

#endif
