#ifndef REGIONMG_CLASSICAL_HPP
#define REGIONMG_CLASSICAL_HPP

#include "RegionMG_ClassicalWeights.hpp"
#include "RegionMG_NearNullSpace.hpp"

namespace RegionMG::Details {

/// Classical coarsening of a matrix's free rows. Each equation is coarsened and interpolated on its
/// own. The calls that take a numbering, and the constructor, are collective.
class ClassicalCoarsening {
 public:
  /// A whole piece of the matrix whose constant has no energy above `noise` keeps no last point.
  ClassicalCoarsening(const NodeMatrix& A, const ClassicalSettings& settings, double noise);

  /// Per row, whether it is kept.
  const std::vector<char>& coarsePoints() const { return coarse_; }

  /// The unknowns that are kept, with the fine ones' modes injected.
  CoarseUnknowns coarseUnknowns(const NodeMatrix& A, const NearNullSpace& modes) const;

  /// P, given its fixed rows and the id of this rank's first kept unknown.
  SparseMatrix prolongator(Rows fixedRows, long long firstId, const Numbering& columns) const;

 private:
  ClassicalWeights splitAndInterpolate(const NodeMatrix& A, const ClassicalSettings& settings);
  void dropFloating(const NodeMatrix& A, double noise);

  /// The weights, with the sources' ids as columns. A source whose id is negative is left out.
  SparseMatrix weightsAsMatrix(std::vector<long long> ids, const Numbering& columns) const;

  Numbering rows_;
  int firstFree_;
  std::vector<char> coarse_;
  ClassicalWeights weights_;
  Plan foreign_;  ///< It wants the foreign sources.
};

}  // namespace RegionMG::Details

#endif
