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

SmootherBuilder fromFactory(const std::string& name, const SmootherFactory& factory);
SmootherBuilder fromIfpack2(const std::string& type);

/// A "relaxation: type" that boxes have no kernel for, such as the two-stage ones, from Ifpack2.
std::unique_ptr<Smoother> makeOtherRelaxation(const RegionMatrix& A,
                                              const SmootherSettings& settings, const Scope& scope);

bool isIfpack2Name(const std::string& type);

}  // namespace RegionMG::Details

#endif
