#ifndef REGIONMG_FACTORIES_HPP
#define REGIONMG_FACTORIES_HPP

#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <array>
#include <functional>
#include <string>

namespace RegionMG {

/// Line keeps every layer along the box's line axis, or else its strongest one. CellLinear, in any
/// box, holds for the whole level.
enum class Interpolation { Operator, Linear, Constant, Line, CellLinear, Star };

/// A box that is about to be coarsened. Its axes are in storage order, which moves an axis with
/// one layer to the end, and a long axis to the front where lines would be very short.
struct BoxInfo {
  int region;
  int level;  ///< The level that the box is on; 0 is the finest.
  std::array<int, 3> nodes;
  std::array<double, 3> coupling;  ///< Along each axis, beside the strongest; at most 1.
  Interpolation interpolation;     ///< What the parameters ask for.
  bool askedAgain;  ///< The first choices, once seams had their say, kept too many rows.
  /// The axis along which the smoother solves lines, or -1. The coupling of the other two axes is
  /// then given beside each other.
  int lineAxis = -1;
  bool keepLineAxis = false;  ///< Smooth error cannot be interpolated along it from nearby nodes.
  bool interpolationIsAuto = false;
  std::array<double, 3> spacing = {1, 1, 1};  ///< SSAMG's metric W for the box's region.
  bool variesSlowly = false;  ///< In all boxes of the level, linear weights would do.
};

struct BoxChoice {
  /// Along a shared seam an axis is coarsened only if all the boxes there wish it.
  std::array<bool, 3> coarsen;
  Interpolation interpolation;
  /// An odd interval at an upper end that is no shared seam loses its last layer, which then
  /// interpolates from one side. Otherwise both end layers are kept.
  bool oneSided = false;
};

using StructuredFactory = std::function<BoxChoice(const BoxInfo&)>;

/// Makes a name valid for "structured: algorithm". Call it on every rank.
void registerStructuredFactory(const std::string& name, StructuredFactory factory);

/// A level's matrix, times a power of two, with rows numbered rank by rank from zero.
using LevelMatrix = Tpetra::CrsMatrix<double>;

/// Returns the prolongator for a level: fill-complete, with the row map of A and a contiguous
/// domain map that starts at zero. It is called on all ranks together.
using AlgebraicFactory =
    std::function<Teuchos::RCP<const LevelMatrix>(const Teuchos::RCP<const LevelMatrix>& A)>;

/// Makes a name valid for "multigrid algorithm". Call it on every rank. The factory coarsens
/// whole levels, so it takes over from the first level that has unstructured rows.
void registerAlgebraicFactory(const std::string& name, AlgebraicFactory factory);

}  // namespace RegionMG

#endif
