#ifndef REGIONMG_OPERATORSMOOTHER_HPP
#define REGIONMG_OPERATORSMOOTHER_HPP

#include "RegionMG_Smoother.hpp"
#include "RegionMG_Smoothers.hpp"

namespace RegionMG::Details {

/// x += B (b - A x), with a Tpetra operator B that is built on the assembled level.
std::unique_ptr<Smoother> makeOperatorSmoother(const RegionMatrix& A, const std::string& name,
                                               const SmootherFactory& factory,
                                               const Teuchos::ParameterList& params,
                                               const Scope& scope);

SmootherFactory ifpack2Factory(const std::string& type);
bool isIfpack2Name(const std::string& type);

}  // namespace RegionMG::Details

#endif
