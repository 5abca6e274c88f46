#ifndef REGIONMG_REASONS_HPP
#define REGIONMG_REASONS_HPP

#include <string>
#include <vector>

/// This folder holds what "auto" decides, as pure functions from measurements to choices. Callers
/// do the measuring and the messages between ranks. A choice carries its reason, and the summary
/// prints that.
namespace RegionMG::Details {

/// Whether to depart from the usual course. It is true if it has a reason.
struct Decision {
  std::string reason;

  explicit operator bool() const { return !reason.empty(); }
};

/// Why a box departs from point smoothing and full coarsening with operator weights. Each reason is
/// one bit, so that those of all boxes and ranks unite in one reduction.
enum Reason : unsigned {
  dominantAxis = 1U,
  roughAlongLines = 2U,
  weakAxis = 4U,
  exchangingEquations = 8U,
  obliqueAnisotropy = 16U,
  slowVariation = 32U
};
using Reasons = unsigned;

/// One sentence of the summary for each reason.
std::vector<std::string> notesFor(Reasons reasons);

}  // namespace RegionMG::Details

#endif
