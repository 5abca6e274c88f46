#ifndef REGIONMG_ROWASSEMBLER_HPP
#define REGIONMG_ROWASSEMBLER_HPP

#include <cstddef>
#include <vector>

#include "RegionMG_MeshPart.hpp"
#include "RegionMG_Physics.hpp"

namespace RegionMG::Details {

/// Assembles the owned rows of a part in compressed-row form, with sorted local columns. The
/// part's halo cells make that local work.
class RowAssembler {
 public:
  /// Arrays that the caller provides. `values` and `rhs` start at zero.
  struct Rows {
    std::size_t* starts;
    int* columns;
    double* values;
    double* rhs;
  };

  RowAssembler(const MeshPart& part, const Physics& physics);

  std::size_t entries() const { return entries_; }

  /// Throws InputError for an inverted cell or an impossible material.
  void fill(const Rows& rows) const;

 private:
  void fillPattern(const Rows& rows) const;
  void addCells(const Rows& rows) const;
  Point fixedValue(int node) const;

  const MeshPart& part_;
  const Physics& physics_;
  int unknowns_;
  std::size_t entries_ = 0;
  /// The free nodes that share a cell with each free owned node, ascending.
  std::vector<std::size_t> starts_;
  std::vector<int> coupled_;
};

}  // namespace RegionMG::Details

#endif
