#ifndef REGIONMG_ROWSURVEY_HPP
#define REGIONMG_ROWSURVEY_HPP

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

struct RowSurvey {
  double largest = 0;     ///< Over all ranks.
  std::vector<int> lone;  ///< The rows with one nonzero.
};

/// Collective; throws InputError for an empty row or an entry that is not finite.
RowSurvey surveyRows(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows);

}  // namespace RegionMG::Details

#endif
