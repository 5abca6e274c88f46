#ifndef REGIONMG_GHOSTCOLUMNS_HPP
#define REGIONMG_GHOSTCOLUMNS_HPP

#include "RegionMG_DeviceCsr.hpp"
#include "RegionMG_Exchange.hpp"
#include "RegionMG_SparseMatrix.hpp"

namespace RegionMG::Details {

/// A buffer for the unknowns in a matrix's ghost columns, and the exchange that fills it.
class GhostColumns {
 public:
  /// `places` says where the matrix's own columns lie in a vector.
  GhostColumns(const SparseMatrix& M, const DeviceCsr::Places& places, std::size_t elementBytes)
      : buffer_(M.ghosts().size() * M.local().width, elementBytes),
        exchange_(makeExchange(M, places, elementBytes)) {}

  /// The ghosts of x. Collective.
  Values fetch(const ConstValues& x) const {
    Values ghosts = buffer_.retyped(x.elementBytes());
    exchange_.spread(x, ghosts);
    return ghosts;
  }

  /// Adds to the owners' x what fill(ghosts) adds to a buffer of zeros. Collective.
  template <class F>
  void addBack(const Values& x, const F& fill) const {
    const Values ghosts = buffer_.retyped(x.elementBytes());
    ghosts.setZero();
    fill(ghosts);
    exchange_.addBack(ghosts, x);
  }

  std::size_t bytes() const { return buffer_.bytes() + exchange_.bytes(); }

 private:
  static Exchange makeExchange(const SparseMatrix& M, const DeviceCsr::Places& places,
                               std::size_t elementBytes) {
    const int width = M.local().width;
    std::vector<int> originals;
    for (const Ref& item : M.ghostPlan().served())
      for (int c = 0; c < width; ++c) originals.push_back(places.at(item.index * width + c));
    std::vector<int> copies(M.ghosts().size() * width);
    for (std::size_t c = 0; c < copies.size(); ++c) copies[c] = static_cast<int>(c);
    return {M.ghostPlan(), originals, copies, width, elementBytes};
  }

  Values buffer_;
  Exchange exchange_;
};

}  // namespace RegionMG::Details

#endif
