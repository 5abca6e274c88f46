#include "RegionMG_LineSpikes.hpp"

#include <algorithm>

namespace RegionMG::Details {
namespace {

using End = LineSpikes::End;

/// Spikes decay geometrically, and denormal numbers are slow.
constexpr double negligible = 1e-15;

/// Solves each bundle for the coupling to its end.
template <class Coef, class Real>
void computeSpikes(const StencilView<Coef, Real>& A, const LineFactors& lineFactors, const Box& box,
                   const End& end, const Array<char>& fixed) {
  const LineFactorsView<Coef> factors = lineFactors.view<Coef>();
  const SpikeView<Coef> Z = viewOf(A, box, end);
  const Slabs slabs = end.slabs;
  const int layer = end.layer;
  const int n = A.equations;
  const int tasks = std::min(slabs.count, ExecutionSpace().concurrency());
  const Array<double> scratch = allocate<double>(2 * slabs.bundleSize() * n * tasks);
  Kokkos::parallel_for(
      "RMG::spikes", Range(0, tasks), KOKKOS_LAMBDA(int task) {
        const std::ptrdiff_t size = slabs.bundleSize() * n;
        double* const z = scratch.data() + 2 * size * task;
        const int inward = layer == 0 ? 1 : -1;
        const bool along = slabs.axis == 0;
        const int rowStride = box.stride[slabs.rowAxis()];
        const auto entry = [&](int p, int r, int q) -> double& {
          return z[q % 2 * size + std::ptrdiff_t{p * n + r} * slabs.lanes + q / 2];
        };
        for (int slab = task; slab < slabs.count; slab += tasks)
          for (int c = 0; c < n; ++c) {
            const int first = box.start + slab * box.stride[slabs.slabAxis];
            const auto isFixed = [&](int q) {
              return fixed(first + q * box.stride[slabs.laneAxis] +
                           layer * box.stride[slabs.axis]) != 0;
            };
            for (std::ptrdiff_t e = 0; e < 2 * size; ++e) z[e] = 0;
            for (int q = 0, p = layer + inward; q < slabs.lines; ++q)
              for (int r = 0; r < n && isFixed(q); ++r)
                entry(p, r, q) = -A.coupling(box, first + (along ? q : p) * rowStride, r, c,
                                             slabs.step(-inward))[along ? p : q];
            for (int colour = 0; colour < 2; ++colour)
              factors.bundle(slabs, slab, colour).solve(z + colour * size);
            for (int q = 0; q < slabs.lines; ++q) entry(layer, c, q) = isFixed(q) ? 1 : 0;
            const auto kept = [](double value) {
              return static_cast<Coef>(std::abs(value) < negligible ? 0 : value);
            };
            for (int row = 0; row < box.extent[slabs.rowAxis()]; ++row)
              for (int r = 0; r < n; ++r) {
                Coef* to = Z.pencil(first + row * rowStride, r, c);
                for (int i = 0; along && i < box.extent[0]; ++i) to[i] = kept(entry(i, r, row));
                const double* even = &entry(row, r, 0);
                const int pairs = along ? 0 : (slabs.lines + 1) / 2;
                REGIONMG_SIMD
                for (int q = 0; q < pairs; ++q) {
                  to[2 * q] = kept(even[q]);
                  to[2 * q + 1] = kept(even[size + q]);
                }
              }
          }
      });
}

/// The number of nodes whose spike differs much from that on the next line.
template <class Coef, class Real>
int countSteps(const StencilView<Coef, Real>& A, const Box& box, const End& end,
               const Array<char>& fixed) {
  const SpikeView<Coef> Z = viewOf(A, box, end);
  const int axis = end.slabs.axis;
  int total = 0;
  Kokkos::parallel_reduce(
      "RMG::spikeSteps", Range(0, box.pencils()),
      KOKKOS_LAMBDA(int line, int& steps) {
        const int start = box.start + line * box.pitch;
        const int at[3] = {0, line % box.extent[1], line / box.extent[1]};
        const Coef* z = Z.pencil(start, 0, 0);
        const char* flags = &fixed(start);
        int found = 0;
        for (int across = 0; across < 3; ++across) {
          if (across == axis || at[across] + 1 == box.extent[across]) continue;
          const int next = box.stride[across];
          for (int i = 0; i < box.extent[0] - (across == 0 ? 1 : 0); ++i)
            found +=
                (std::abs(z[i] - z[i + next]) > Coef(0.25) ? 1 : 0) & ~(flags[i] | flags[i + next]);
        }
        steps += found;
      },
      total);
  return total;
}

/// Calls f(spike, place, tip) for each pencil that has nodes beyond the end: their
/// spike and first place in a region vector, and the place of the end. Tasks share no end.
template <class Coef, class Real, class F>
void forEachRow(const StencilView<Coef, Real>& A, const Box& box, const End& end, const F& f) {
  const SpikeView<Coef> Z = viewOf(A, box, end);
  const Slabs slabs = end.slabs;
  const int layer = end.layer;
  const int n = A.equations;
  const int stride = A.grid.positions;
  // Planes are read in the order of memory, so lines along z are cut into bands of slabs.
  const int band = slabs.axis == 2 ? 16 : 1;
  Kokkos::parallel_for(
      "RMG::spikeRows", Range(0, (slabs.count + band - 1) / band), KOKKOS_LAMBDA(int task) {
        const int last = (task + 1) * band < slabs.count ? (task + 1) * band : slabs.count;
        for (int row = 0; row < box.extent[slabs.rowAxis()]; ++row)
          for (int slab = task * band; slab < last && (slabs.axis == 0 || row != layer); ++slab) {
            const int start =
                box.start + slab * box.stride[slabs.slabAxis] + row * box.stride[slabs.rowAxis()];
            const int tip =
                start + (slabs.axis == 0 ? layer : (layer - row) * box.stride[slabs.axis]);
            for (int r = 0; r < n; ++r)
              for (int c = 0; c < n; ++c)
                f(Z.pencil(start, r, c), r * stride + start, c * stride + tip);
          }
      });
}

template <class Coef, class Real>
void gatherKernel(const StencilView<Coef, Real>& A, const Box& box, const End& end, const Real* b,
                  Real* y) {
  constexpr int W = widthOf<Real>;
  const int count = box.extent[0];
  const bool along = end.slabs.axis == 0;
  const int first = end.layer == 0 ? 1 : 0;
  forEachRow(
      A, box, end, KOKKOS_LAMBDA(const Coef* z, int place, int tip) {
        Real total = 0;
        REGIONMG_SIMD_SUM(total)
        for (int i = first; i < (along ? first + count - 1 : 0); ++i) total += z[i] * b[place + i];
        y[tip] += total;
        for (int i = 0; !along && i < count; i += W)
          Lanes<W>::store(
              y + tip + i,
              load<Real, W>(y + tip + i) + load<Real, W>(z + i) * load<Real, W>(b + place + i), W);
      });
}

template <class Coef, class Real>
void extendKernel(const StencilView<Coef, Real>& A, const Box& box, const End& end, const Real* d,
                  Real* x) {
  constexpr int W = widthOf<Real>;
  const int count = box.extent[0];
  const bool along = end.slabs.axis == 0;
  const int first = end.layer == 0 ? 1 : 0;
  forEachRow(
      A, box, end, KOKKOS_LAMBDA(const Coef* z, int place, int tip) {
        const Real value = d[tip];
        REGIONMG_SIMD
        for (int i = first; i < (along ? first + count - 1 : 0); ++i) x[place + i] += z[i] * value;
        for (int i = 0; !along && i < count; i += W)
          Lanes<W>::store(
              x + place + i,
              load<Real, W>(x + place + i) + load<Real, W>(z + i) * load<Real, W>(d + tip + i), W);
      });
}

}  // namespace

LineSpikes::LineSpikes(const StencilMatrix& A, const LineFactors& factors,
                       const std::vector<Site>& fixed) {
  if (factors.slabs().empty() || fixed.empty()) return;
  const Grid& grid = A.grid();
  const std::vector<char> flags = flagSites(grid, fixed);
  std::vector<const Slabs*> slabsOf(grid.boxCount());
  for (const Slabs& slabs : factors.slabs()) slabsOf[slabs.box] = &slabs;

  std::vector<std::array<bool, 2>> needed(grid.boxCount());
  for (const Site& site : fixed) {
    if (slabsOf[site.box] == nullptr) continue;
    const Box& box = grid.boxes()[site.box];
    const int axis = slabsOf[site.box]->axis;
    const int position = box.position(site.at);
    if (box.extent[axis] == 1) continue;
    if (site.at[axis] == 0 && flags[position + box.stride[axis]] == 0) needed[site.box][0] = true;
    if (site.at[axis] == box.extent[axis] - 1 && flags[position - box.stride[axis]] == 0)
      needed[site.box][1] = true;
  }

  const int n = A.format().equations;
  const Array<char> deviceFlags = upload(flags);
  for (const Slabs& slabs : factors.slabs())
    for (int side = 0; side < 2; ++side) {
      if (!needed[slabs.box][side]) continue;
      const Box& box = grid.boxes()[slabs.box];
      const std::size_t positions = box.pencils() * box.pitch + 2 * SpikeView<float>::margin(box);
      ends_.push_back({slabs, side * (box.extent[slabs.axis] - 1),
                       Values(positions * n * n, coefBytes(A.format().precision))});
      A.withView([&](const auto& view) {
        computeSpikes(view, factors, box, ends_.back(), deviceFlags);
        alike_ = alike_ && n == 1 && (view.shape & ~points7) == 0 &&
                 countSteps(view, box, ends_.back(), deviceFlags) == 0;
      });
    }
}

void LineSpikes::gather(const StencilMatrix& A, const ConstValues& b, const Values& y) const {
  for (const End& end : ends_)
    A.withViewFor(b, [&](const auto& view) {
      using Real = std::remove_pointer_t<decltype(view.centers)>;
      gatherKernel(view, A.grid().boxes()[end.slabs.box], end, b.as<Real>(), y.as<Real>());
    });
}

void LineSpikes::extend(const StencilMatrix& A, const ConstValues& d, const Values& x) const {
  for (const End& end : ends_)
    A.withViewFor(x, [&](const auto& view) {
      using Real = std::remove_pointer_t<decltype(view.centers)>;
      extendKernel(view, A.grid().boxes()[end.slabs.box], end, d.as<Real>(), x.as<Real>());
    });
}

std::size_t LineSpikes::bytes() const {
  std::size_t total = bytesOf(ends_);
  for (const End& end : ends_) total += end.values.bytes();
  return total;
}

}  // namespace RegionMG::Details
