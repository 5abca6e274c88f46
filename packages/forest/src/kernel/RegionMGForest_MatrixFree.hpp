#ifndef REGIONMGFOREST_MATRIXFREE_HPP
#define REGIONMGFOREST_MATRIXFREE_HPP

#include "RegionMGForest_Kernels.hpp"
#include "RegionMGForest_Space.hpp"
#include "RegionMG_Exchange.hpp"
#include "RegionMG_LevelParts.hpp"

namespace RegionMG::Details::Adaptive {

/// The form on some cells and faces, without a matrix. Its vectors have all the Nodes, of which the
/// owned ones count; the others of x are work space, except that fixed ones are read as they are.
/// A right-hand side is zero there. All calls are collective.
///
/// On a level, the rows and columns of Edge nodes are the operators of the refinement edge.
class MatrixFree final : public LevelOperator {
 public:
  /// The form times `scale`. If asked for, the diagonal is summed over all ranks at every node.
  MatrixFree(const Form& form, const Nodes& nodes, std::size_t elementBytes, double scale,
             std::vector<double>* diagonal);

  /// r -= A x, with what r holds at ghost and hanging nodes moved to their owners.
  void subtract(const Values& x, const Values& r) const;
  void residual(const ConstValues& b, const Values& x, const Values& r) const override;

  /// Gives ghost and hanging nodes their values.
  void complete(const Values& x) const;

  const Element& element() const { return element_; }
  const Exchange& exchange() const { return exchange_; }
  std::size_t owned() const { return owned_; }
  std::size_t length() const { return length_; }
  std::size_t bytes() const override;

 private:
  struct DeviceSums {
    Array<int> target;
    Array<int> start;
    Array<int> source;
    Array<float> weight;  ///< Floats hold these binary fractions exactly.

    explicit DeviceSums(const Sums& sums);
  };

  Element element_;
  std::size_t owned_;
  std::size_t length_;
  Exchange exchange_;
  DeviceSums toHanging_;
  DeviceSums fromHanging_;
  Batches boxes_;
  Batches cells_;
  Batches faces_;
};

}  // namespace RegionMG::Details::Adaptive

#endif
