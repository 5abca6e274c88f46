#ifndef REGIONMG_COARSENING_HPP
#define REGIONMG_COARSENING_HPP

#include "RegionMG_Grid.hpp"
#include "RegionMG_Pack.hpp"

namespace RegionMG::Details {

/// How a fine node's weights are found. Star is linear, for the nodes between two coarse ones only.
enum class WeightRule { Operator, Linear, Constant, Star, Line };

KOKKOS_INLINE_FUNCTION constexpr bool isGeometric(WeightRule rule) {
  return rule != WeightRule::Operator && rule != WeightRule::Line;
}

/// The layers of one box axis that the next level keeps.
struct AxisCoarsening {
  std::vector<int> kept;  ///< Ascending, from the first layer to the last or the one before.
  /// Per fine layer, the weight of the kept layer above it under each geometric rule.
  std::vector<double> linear;
  std::vector<double> constant;
  /// Per fine layer, the weight of the coarse cell next to its own; negative for the one below.
  std::vector<double> centreOffset;
};

struct BoxCoarsening {
  std::array<AxisCoarsening, 3> axes;
  WeightRule rule = WeightRule::Operator;
  int lineAxis = 0;  ///< Of the line rule.
};

/// A kept layer and its distance to the kept layers on either side; zero at the box's ends. If
/// a dropped layer ends the box, the distance is two, to a layer that does not exist.
struct KeptLayer {
  int fine;
  int below;
  int above;

  /// The weight of the fine layer at an offset of -1, 0 or 1, if dropped ones lie midway.
  KOKKOS_FORCEINLINE_FUNCTION double midpointWeight(int offset) const {
    return offset == 0 ? 1 : (offset < 0 ? below : above) == 2 ? 0.5 : 0;
  }
};

/// A fine layer: the kept layer at or below it, and the geometric weights of the one above.
struct FineLayer {
  int coarse;
  double linear;
  double constant;
  double centreOffset;
};

/// Coarse nodes that follow each other along a pencil, `step` fine nodes apart, and are worked on
/// as vectors. A step of zero marks a single node with unequal gaps.
struct Chunk {
  int coarse;
  int count;
  int step;
};

/// Where one box's tables start.
struct BoxTables {
  int kept[3];
  int fine[3];
  int firstChunk;
  int endChunk;
  WeightRule rule;
  int lineAxis;
};

/// What kernels see of a Coarsening.
struct CoarseningView {
  GridView fine;
  GridView coarse;
  const BoxTables* tables;
  const KeptLayer* keptLayers;
  const FineLayer* fineLayers;
  const Chunk* chunks;
  int reach[3];  ///< How far a coarse node's basis function extends, in fine layers.

  KOKKOS_INLINE_FUNCTION const KeptLayer& kept(int box, int axis, int layer) const {
    return keptLayers[tables[box].kept[axis] + layer];
  }
  KOKKOS_INLINE_FUNCTION const FineLayer& layer(int box, int axis, int layer) const {
    return fineLayers[tables[box].fine[axis] + layer];
  }
  /// The number of weights in a basis function.
  KOKKOS_INLINE_FUNCTION int support() const {
    return (2 * reach[0] + 1) * (2 * reach[1] + 1) * (2 * reach[2] + 1);
  }
  KOKKOS_INLINE_FUNCTION int weightIndex(int ux, int uy, int uz) const {
    return ((uz + reach[2]) * (2 * reach[1] + 1) + uy + reach[1]) * (2 * reach[0] + 1) + ux +
           reach[0];
  }

  /// Calls kernel.run<Width, Step>(I, count) over the coarse nodes of one of a box's pencils.
  template <int Width = packWidth, class Kernel>
  KOKKOS_FORCEINLINE_FUNCTION void forEachChunk(int box, const Kernel& kernel) const {
    for (int c = tables[box].firstChunk; c < tables[box].endChunk; ++c) {
      const Chunk chunk = chunks[c];
      if (chunk.step == 2) {
        runChunk<Width, 2>(chunk, kernel);
      } else if (chunk.step == 0) {
        kernel.template run<1, 0>(chunk.coarse, 1);
      } else if (chunk.step == 1) {
        runChunk<Width, 1>(chunk, kernel);
      } else {
        runChunk<Width, 3>(chunk, kernel);
      }
    }
  }

  template <int Width, int Step, class Kernel>
  KOKKOS_FORCEINLINE_FUNCTION static void runChunk(const Chunk& chunk, const Kernel& kernel) {
    for (int first = chunk.coarse, left = chunk.count; left > 0; first += Width, left -= Width)
      kernel.template run<Width, Step>(first, left < Width ? left : Width);
  }

  /// The first node of a chunk, with the gaps that hold for all its nodes.
  template <int Step>
  KOKKOS_FORCEINLINE_FUNCTION KeptLayer alongPencil(int box, int first) const {
    const KeptLayer& node = kept(box, 0, first);
    return Step == 0 ? node : KeptLayer{node.fine, Step, Step};
  }
};

/// The geometry that ties one rank's boxes on two levels together.
class Coarsening {
 public:
  Coarsening(Grid fine, const std::vector<BoxCoarsening>& boxes);

  const Grid& fine() const { return fine_; }
  const Grid& coarse() const { return coarse_; }
  CoarseningView view() const;

  const KeptLayer& kept(int box, int axis, int layer) const {
    return kept_[tables_[box].kept[axis] + layer];
  }
  const FineLayer& layer(int box, int axis, int fine) const {
    return layers_[tables_[box].fine[axis] + fine];
  }
  /// The kept layer at or below a fine one.
  int coarseBelow(int box, int axis, int fine) const { return layer(box, axis, fine).coarse; }
  WeightRule rule(int box) const { return tables_[box].rule; }

  int lineAxis(int box) const { return tables_[box].lineAxis; }

  /// The coarse node at or below a fine node along every axis.
  Site cellOf(const Site& fine) const;
  /// The axes, one bit each, along which a fine node lies between kept layers.
  int droppedAxes(const Site& fine) const;
  Site fineSiteOf(const Site& coarse) const;

  std::size_t bytes() const;

 private:
  void addAxis(const AxisCoarsening& axis);

  Grid fine_;
  Grid coarse_;
  Index3 reach_ = {};
  std::vector<BoxTables> tables_;
  std::vector<KeptLayer> kept_;
  std::vector<FineLayer> layers_;
  Array<BoxTables> deviceTables_;
  Array<KeptLayer> deviceKept_;
  Array<FineLayer> deviceLayers_;
  Array<Chunk> chunks_;
};

}  // namespace RegionMG::Details

#endif
