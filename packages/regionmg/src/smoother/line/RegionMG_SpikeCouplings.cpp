#include "RegionMG_SpikeCouplings.hpp"

#include <algorithm>

namespace RegionMG::Details {
namespace {

using End = LineSpikes::End;

/// Where a slot leads across the lines, from 0 to 8.
KOKKOS_INLINE_FUNCTION int lateralOf(const Slabs& slabs, int slot) {
  return 3 * offsetOf(slot, slabs.slabAxis) + offsetOf(slot, slabs.laneAxis) + 4;
}

int shiftOf(const Box& box, const Slabs& slabs, int lateral) {
  return (lateral / 3 - 1) * box.stride[slabs.slabAxis] +
         (lateral % 3 - 1) * box.stride[slabs.laneAxis];
}

/// Z^T A Z' less the entries between the ends themselves, indexed by slab, lateral neighbour, r, c
/// and line. A symmetric A needs no neighbours before the line itself.
template <class Coef, class Real>
std::vector<double> multiplySpikes(const StencilView<Coef, Real>& A, const Box& box,
                                   const End& leftEnd, const End& rightEnd) {
  constexpr int W = packWidth;
  const SpikeView<Coef> left = viewOf(A, box, leftEnd);
  const SpikeView<Coef> right = viewOf(A, box, rightEnd);
  const Slabs slabs = leftEnd.slabs;
  const int leftLayer = leftEnd.layer;
  const int rightLayer = rightEnd.layer;
  const int n = A.equations;
  const std::ptrdiff_t lines = padded(slabs.lines);
  const Values result(slabs.count * 5 * n * n * lines, sizeof(double));
  double* const sums = result.as<double>();
  const SlotList slots(A.shape);
  Kokkos::parallel_for(
      "RMG::spikeTerms", Range(0, slabs.count), KOKKOS_LAMBDA(int slab) {
        const bool along = slabs.axis == 0;
        const int rowStride = box.stride[slabs.rowAxis()];
        for (int row = 0; row < box.extent[slabs.rowAxis()]; ++row) {
          if (!A.symmetric && !along && row != leftLayer) continue;
          const int start = box.start + slab * box.stride[slabs.slabAxis] + row * rowStride;
          A.prefetchPencil(box, start + 2 * rowStride, start + 2 * rowStride);
          prefetch(left.pencil(start + 2 * rowStride, 0, 0), n * n * box.pitch);
          for (const int slot : slots) {
            const int lateral = lateralOf(slabs, slot);
            if (lateral < 4 || (lateral > 4 && !A.symmetric)) continue;
            const bool direct = leftLayer + offsetOf(slot, slabs.axis) == rightLayer;
            if (direct && !along && row == leftLayer) continue;
            const auto addTerm = [&](const auto* a, const Coef* u, const Coef* v, double* sum) {
              if (along) {
                const int first = A.symmetric ? 0 : leftLayer;
                const int end = A.symmetric ? box.extent[0] : leftLayer + 1;
                double total = direct ? -1.0 * u[leftLayer] * a[leftLayer] * v[leftLayer] : 0;
                REGIONMG_SIMD_SUM(total)
                for (int i = first; i < end; ++i) total += 1.0 * u[i] * a[i] * v[i];
                sum[row] += total;
                return;
              }
              for (int i = 0; i < box.extent[0]; i += W)
                Lanes<W>::store(sum + i,
                                load<double, W>(sum + i) + load<double, W>(u + i) *
                                                               load<double, W>(a + i) *
                                                               load<double, W>(v + i),
                                W);
            };
            for (int e = 0; e < n * n * n * n; ++e) {
              const int r = e % n;
              const int c = e / n % n;
              const int s = e / (n * n) % n;
              const int t = e / (n * n * n);
              const Coef* u = left.pencil(start, s, r);
              const Coef* v = right.pencil(start + box.pencilShift(slot), t, c) + offsetOf(slot, 0);
              double* sum = sums + (((slab * 5 + lateral - 4) * n + r) * n + c) * lines;
              if (slot == centerSlot) {
                addTerm(A.center(box, start, s, t), u, v, sum);
              } else {
                addTerm(A.coupling(box, start, s, t, slot), u, v, sum);
              }
            }
          }
        }
      });
  return result.toHost();
}

void listCouplings(const Box& box, const End& left, const End& right, int n,
                   const std::vector<double>& sums, std::vector<SpikeCoupling>& couplings) {
  const Slabs& slabs = left.slabs;
  const double* sum = sums.data();
  for (int slab = 0; slab < slabs.count; ++slab)
    for (int lateral = 4; lateral < 9; ++lateral) {
      const int first = box.start + slab * box.stride[slabs.slabAxis];
      const int shift = shiftOf(box, slabs, lateral);
      for (int e = 0; e < n * n; ++e, sum += padded(slabs.lines))
        for (int q = 0; q < slabs.lines; ++q) {
          if (sum[q] == 0) continue;
          const int line = first + q * box.stride[slabs.laneAxis];
          const int row = line + left.layer * box.stride[slabs.axis];
          const int column = line + shift + right.layer * box.stride[slabs.axis];
          couplings.push_back({row, column, e / n, e % n, sum[q], lateral == 4});
          if (lateral > 4) couplings.push_back({column, row, e % n, e / n, sum[q], false});
        }
    }
}

/// e^T A Z for sites without a spike, less the entries to the ends themselves, indexed by site,
/// lateral neighbour, r and c.
template <class Coef, class Real>
std::vector<double> multiplySites(const StencilView<Coef, Real>& A, const Box& box, const End& end,
                                  const Array<Site>& sites) {
  const SpikeView<Coef> Z = viewOf(A, box, end);
  const Slabs slabs = end.slabs;
  const int layer = end.layer;
  const int n = A.equations;
  const Values result(sites.size() * 9 * n * n, sizeof(double));
  double* const sums = result.as<double>();
  const SlotList slots(A.shape & ~bitOf(centerSlot));
  Kokkos::parallel_for(
      "RMG::spikeSites", Range(0, sites.size()), KOKKOS_LAMBDA(std::size_t index) {
        const Site site = sites(index);
        const int start = box.pencilStart(site.at[1], site.at[2]);
        const Shape inside = box.inside(site.at);
        for (const int slot : slots) {
          if (!has(inside, slot) || site.at[slabs.axis] + offsetOf(slot, slabs.axis) == layer)
            continue;
          for (int e = 0; e < n * n; ++e)
            for (int k = 0; k < n; ++k)
              sums[(index * 9 + lateralOf(slabs, slot)) * n * n + e] +=
                  A.entry(box, start, site.at[0], e / n, k, slot) *
                  Z.pencil(start + box.pencilShift(slot), k, e % n)[site.at[0] + offsetOf(slot, 0)];
        }
      });
  return result.toHost();
}

void listSiteCouplings(const Box& box, const End& end, const std::vector<Site>& sites, int n,
                       const std::vector<double>& sums, std::vector<SpikeCoupling>& couplings) {
  const int axis = end.slabs.axis;
  const double* sum = sums.data();
  for (const Site& site : sites)
    for (int lateral = 0; lateral < 9; ++lateral)
      for (int e = 0; e < n * n; ++e, ++sum) {
        if (*sum == 0) continue;
        const int row = box.position(site.at);
        const int column =
            row + shiftOf(box, end.slabs, lateral) + (end.layer - site.at[axis]) * box.stride[axis];
        couplings.push_back({row, column, e / n, e % n, *sum, lateral == 4});
        couplings.push_back({column, row, e % n, e / n, *sum, lateral == 4});
      }
}

}  // namespace

std::vector<SpikeCoupling> spikeCouplings(const StencilMatrix& A, const LineSpikes& spikes,
                                          const std::vector<Site>& fixed) {
  const int n = A.format().equations;
  const std::vector<End>& ends = spikes.ends();
  std::vector<SpikeCoupling> all;
  auto site = fixed.begin();
  for (auto first = ends.begin(); first != ends.end();) {
    const Slabs& slabs = first->slabs;
    const auto last =
        std::find_if(first, ends.end(), [&](const End& end) { return end.slabs.box != slabs.box; });
    const Box& box = A.grid().boxes()[slabs.box];
    std::vector<Site> others;
    for (; site != fixed.end() && site->box <= slabs.box && A.format().symmetric; ++site)
      if (site->box == slabs.box && std::none_of(first, last, [&](const End& end) {
            return end.layer == site->at[slabs.axis];
          }))
        others.push_back(*site);
    A.withView([&](const auto& view) {
      for (auto right = first; right != last; ++right) {
        for (auto left = first; left != last; ++left)
          listCouplings(box, *left, *right, n, multiplySpikes(view, box, *left, *right), all);
        listSiteCouplings(box, *right, others, n, multiplySites(view, box, *right, upload(others)),
                          all);
      }
    });
    first = last;
  }
  return all;
}

}  // namespace RegionMG::Details
