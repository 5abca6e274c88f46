#ifndef REGIONMG_CGOPTIONS_HPP
#define REGIONMG_CGOPTIONS_HPP

#include <BelosTypes.hpp>
#include <Teuchos_ParameterList.hpp>
#include <iostream>
#include <string>

namespace RegionMG::Details {

/// The parameters of Belos's CG that bear on the fused iteration, with Belos's defaults.
struct CgOptions {
  double tolerance = 1e-8;
  int maxIterations = 1000;
  Belos::ScaleType scaling = Belos::NormOfInitRes;
  int verbosity = Belos::Errors;
  int outputStyle = Belos::General;
  int outputFrequency = -1;
  Teuchos::RCP<std::ostream> stream = Teuchos::rcpFromRef(std::cout);
  std::string timerLabel = "Belos";
};

/// Other names are passed over, as Belos does, so that one list can serve several solvers. Throws
/// InputError for a wrong type or value.
CgOptions parseCgOptions(const Teuchos::ParameterList& params);

}  // namespace RegionMG::Details

#endif
