#ifndef REGIONMG_ROWSCAN_HPP
#define REGIONMG_ROWSCAN_HPP

#include <cstdint>

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

struct RowScan {
  double largest = 0;          ///< Over all ranks.
  std::vector<int> lone;       ///< The rows with one nonzero.
  std::uint64_t checksum = 0;  ///< Of this rank's rows.
};

/// Tells any change in the values of some rows, but for a chance of about 2^-32. The checksums of
/// ranges add up to that of their union.
std::uint64_t checksumOf(const CompositeRows& rows, std::size_t first, std::size_t end);

/// Collective; throws InputError for an empty row or an entry that is not finite.
RowScan scanRows(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows);

}  // namespace RegionMG::Details

#endif
