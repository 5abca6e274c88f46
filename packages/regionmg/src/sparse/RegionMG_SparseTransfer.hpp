#ifndef REGIONMG_SPARSETRANSFER_HPP
#define REGIONMG_SPARSETRANSFER_HPP

#include <optional>

#include "RegionMG_GhostColumns.hpp"

namespace RegionMG::Details {

/// A prolongator, made ready for the cycle: it reads and writes region vectors directly, and
/// allocates nothing. One host thread restricts by scattering; only several threads or a device
/// get a transposed copy.
class SparseTransfer {
 public:
  /// Takes the rows from `firstRow` on. The places are those of all rows and of the own columns.
  /// Collective.
  SparseTransfer(const SparseMatrix& P, int firstRow, const std::vector<int>& rowPlaces,
                 const std::vector<int>& columnPlaces, std::size_t coefBytes,
                 std::size_t realBytes);

  /// fine += P coarse. Collective.
  void prolongAndAdd(const ConstValues& coarse, const Values& fine) const;

  /// coarse += P^T fine. Collective.
  void restrictAndAdd(const ConstValues& fine, const Values& coarse) const;

  std::size_t bytes() const {
    return own_.bytes() + transposed_.bytes() + ghost_.bytes() + ghosts_->bytes();
  }

 private:
  DeviceCsr own_;
  DeviceCsr transposed_;
  DeviceCsr ghost_;
  std::optional<GhostColumns> ghosts_;
};

}  // namespace RegionMG::Details

#endif
