#include "RegionMG_Conversion.hpp"

#include <cmath>
#include <utility>

#include "RegionMG_DirichletRows.hpp"
#include "RegionMG_RowRouter.hpp"
#include "RegionMG_RowScan.hpp"
#include "RegionMG_SparsePart.hpp"
#include "RegionMG_StencilFill.hpp"
#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {
namespace {

/// The largest entry becomes about 2^20, which leaves a float room for the growth on coarse levels
/// and for rows that are far smaller.
constexpr int largestExponent = 20;

double scaleFor(double largest) {
  constexpr int widest = 1000;
  return std::ldexp(1.0, std::clamp(largestExponent - std::ilogb(largest), -widest, widest));
}

struct Filled {
  StencilMatrix stencil;
  std::vector<Leftover> leftovers;
  bool rounded = false;
};

/// Widens the format until it holds the matrix.
Filled fill(const Communicator& comm, const FillSource& source, const std::vector<double>& shares,
            const std::vector<Leftover>& routedLeftovers, StencilMatrix::Format format) {
  for (;;) {
    Filled result{StencilMatrix(source.placement.grid, format), routedLeftovers};
    const unsigned found =
        comm.unite(fillStencils(source, shares, result.stencil, result.leftovers));
    result.rounded = (found & entriesRounded) != 0;
    if ((found & (notSymmetric | outOfFloatRange)) == 0) return result;
    if ((found & notSymmetric) != 0) format.symmetric = false;
    if ((found & outOfFloatRange) != 0) format.precision = Precision::Full;
  }
}

Conversion split(const Communicator& comm, const CompositeRows& rows, double scale,
                 const Placement& placement, Precision precision, bool allowHalfStorage) {
  const NodeIndex index(comm.rank(), rows, placement);
  const FillSource source{rows, placement, index, scale};
  const Shape shape = enclosingShape(comm.unite(sampleSlots(source)));
  std::optional<SetupTimer> timer(std::in_place, "seams");
  const RowRouter router(comm, rows, placement, index, shape);
  std::vector<double> shares = router.deliver();
  timer.reset();
  auto [stencil, leftovers, rounded] =
      fill(comm, source, shares, router.leftovers(),
           {shape, placement.equations, allowHalfStorage, precision});
  // Stencils that may stand for the user's matrix itself keep even its noise.
  const bool exact = !rounded || stencil.format().precision == Precision::Full;
  stencil.findRepeats(exact ? 0 : assemblyNoise);
  const bool keep = comm.all(!exact && 8 * bytesOf(shares) <= stencil.couplings().bytes());

  auto [skeleton, U] = convertSparsePart(comm, source, router, leftovers);
  // Beside boxes, U also serves the system operator, and so stays exact.
  const bool hasBoxes = comm.any(placement.grid.boxCount() > 0);
  rounded = rounded || !hasBoxes;
  return {std::make_unique<RegionMatrix>(comm, std::move(stencil), std::move(skeleton),
                                         std::move(U), hasBoxes),
          scale,
          {},
          rounded,
          keep ? Shares(std::move(shares)) : std::nullopt};
}

}  // namespace

Conversion convert(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                   const Placement& placement, Precision precision, bool allowHalfStorage) {
  const double scale = scaleFor(scanRows(comm, nodes, rows).largest);
  return split(comm, rows, scale, placement, precision, allowHalfStorage);
}

StencilMatrix exactStencils(const CompositeRows& rows, const Placement& placement,
                            const Shares& shares, const RegionMatrix& rounded, double scale) {
  const Communicator& comm = rounded.comm();
  StencilMatrix::Format format = rounded.stencil().format();
  format.precision = Precision::Full;
  const NodeIndex index(comm.rank(), rows, placement);
  return fill(comm, {rows, placement, index, scale},
              shares ? *shares : RowRouter(comm, rows, placement, index, format.shape).deliver(),
              {}, format)
      .stencil;
}

Conversion convertForCycle(const Communicator& comm, const NodeMap& nodes,
                           const CompositeRows& rows, const Placement& placement,
                           Precision precision, bool allowHalfStorage) {
  const RowScan scan = scanRows(comm, nodes, rows);
  const double scale = scaleFor(scan.largest);
  StiffenedRows stiffened = stiffenDirichletRows(comm, rows, scan.lone, scan.largest);
  if (stiffened.largestFactor == 0) {
    Conversion result = split(comm, rows, scale, placement, precision, allowHalfStorage);
    result.checksum = scan.checksum;
    return result;
  }

  constexpr double mostForFloatVectors = 1e24;
  if (precision == Precision::Single && stiffened.largestFactor > mostForFloatVectors)
    precision = Precision::Full;
  CompositeRows changed = rows;
  changed.value = stiffened.values.data();
  Conversion result = split(comm, changed, scale, placement, precision, false);
  result.rowFactors = std::move(stiffened.factors);
  result.checksum = scan.checksum;
  return result;
}

}  // namespace RegionMG::Details
