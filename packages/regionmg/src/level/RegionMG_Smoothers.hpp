#ifndef REGIONMG_SMOOTHERS_HPP
#define REGIONMG_SMOOTHERS_HPP

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_Operator_fwd.hpp>

#include "RegionMG_Factories.hpp"

namespace RegionMG {

/// Returns an approximate inverse B of a level's matrix, given "smoother: params". Smoothing is
/// then x += B (b - A x). It is called on all ranks together.
using SmootherFactory = std::function<Teuchos::RCP<const Tpetra::Operator<double>>(
    const Teuchos::RCP<const LevelMatrix>& A, const Teuchos::ParameterList& params)>;

/// Makes a name valid for "smoother: type" and "coarse: type". Call it on every rank.
void registerSmoother(const std::string& name, const SmootherFactory& factory);

}  // namespace RegionMG

#endif
