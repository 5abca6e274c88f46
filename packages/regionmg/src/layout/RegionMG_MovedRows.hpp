#ifndef REGIONMG_MOVEDROWS_HPP
#define REGIONMG_MOVEDROWS_HPP

#include <functional>

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

/// Copies of rows that any ranks hold, in a new order and with new column numbers.
class MovedRows {
 public:
  /// `wanted` names each new row in the `source` of its rank, whose columns have the given ids.
  /// numberOf(id) is the new number of a column; it is called about once for each. Collective.
  MovedRows(const Communicator& comm, const CompositeRows& source,
            const std::vector<long long>& columnIds, const std::vector<Ref>& wanted,
            const std::function<int(long long)>& numberOf);

  const std::size_t* start() const { return start_.data(); }
  const int* column() const { return column_.get(); }
  const double* value() const { return value_.get(); }

 private:
  std::vector<std::size_t> start_;
  std::unique_ptr<int[]> column_;
  std::unique_ptr<double[]> value_;
};

}  // namespace RegionMG::Details

#endif
