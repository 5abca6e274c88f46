#ifndef REGIONMG_ROWSCAN_HPP
#define REGIONMG_ROWSCAN_HPP

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

struct RowScan {
  double largest = 0;     ///< Over all ranks.
  std::vector<int> lone;  ///< The rows with one nonzero.
};

/// Collective; throws InputError for an empty row or an entry that is not finite.
RowScan scanRows(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows);

}  // namespace RegionMG::Details

#endif
