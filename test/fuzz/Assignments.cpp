#include "RegionMG_Fuzz.hpp"
#include "RegionMG_Parameters.hpp"

void RegionMG::Fuzz::read(const std::string& bytes) {
  Teuchos::ParameterList list;
  setParameters(list, bytes);
  validateParameters(list);
}
