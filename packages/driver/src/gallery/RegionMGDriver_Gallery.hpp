#ifndef REGIONMGDRIVER_GALLERY_HPP
#define REGIONMGDRIVER_GALLERY_HPP

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "RegionMGDriver_System.hpp"

namespace RegionMG::Driver {

struct ProblemRequest {
  std::string name;
  std::optional<Lattice> size;  ///< By default, the problem's benchmark size.
  Index regions = {1, 1, 1};
  int refinements = 0;
  bool elasticity = false;                  ///< For the gear only.
  std::vector<std::string> dirichlet = {};  ///< For the gear only.
};

struct GalleryProblem {
  std::string name;
  std::string description;
  int defaultSize;  ///< Along each of three axes; 0 for a problem that has no size.
  double tolerance;
  std::function<System(const Lattice& size, const ProblemRequest&, const RCP<const Comm>&)> build;
};

const std::vector<GalleryProblem>& gallery();

/// Collective; throws InputError.
System buildProblem(const ProblemRequest& request, const RCP<const Comm>& comm);

}  // namespace RegionMG::Driver

#endif
