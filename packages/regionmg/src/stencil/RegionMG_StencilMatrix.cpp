#include "RegionMG_StencilMatrix.hpp"

#include <cfloat>
#include <cmath>
#include <utility>

#include "RegionMG_Pack.hpp"

namespace RegionMG::Details {
namespace {

template <class Coef, class Real>
void readRows(const StencilView<Coef, Real>& A, const Array<Site>& sites,
              const Array<double>& rows) {
  const int slots = SlotList(A.shape).size;
  const int n = A.equations;
  Kokkos::parallel_for(
      "RMG::rowsAt", Range(0, sites.size()), KOKKOS_LAMBDA(std::size_t index) {
        const Site site = sites(index);
        const Box box = A.grid.boxes[site.box];
        const int start = box.pencilStart(site.at[1], site.at[2]);
        double* out = &rows(index * n * n * slots);
        for (int r = 0; r < n; ++r)
          for (int c = 0; c < n; ++c) {
            REGIONMG_UNROLL
            for (int slot = 0; slot < slotCount; ++slot)
              if (has(A.shape, slot)) *out++ = A.entry(box, start, site.at[0], r, c, slot);
          }
      });
}

template <class T>
KOKKOS_INLINE_FUNCTION void addMagnitudes(double* sum, const T* a, int count) {
  REGIONMG_SIMD
  for (int i = 0; i < count; ++i) sum[i] += std::abs(a[i]);
}

template <class Coef, class Real>
void readDiagonals(const StencilView<Coef, Real>& A, int pencils, double* diagonal,
                   double* others) {
  const SlotList slots(A.shape & ~bitOf(centerSlot));
  Kokkos::parallel_for(
      "RMG::diagonals", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = A.grid.pencil(index);
        const Box& box = A.grid.boxes[pencil.box];
        const int start = box.pencilStart(pencil.j, pencil.k);
        const int count = box.extent[0];
        for (int r = 0; r < A.equations; ++r) {
          const int at = r * A.grid.positions + start;
          const Real* center = A.center(box, start, r, r);
          for (int i = 0; i < count; ++i) diagonal[at + i] = center[i];
          for (int c = 0; c < A.equations; ++c) {
            if (c != r) addMagnitudes(others + at, A.center(box, start, r, c), count);
            for (const int slot : slots)
              addMagnitudes(others + at, A.coupling(box, start, r, c, slot), count);
          }
        }
      });
}

template <class Coef, class Real>
void subtractCouplings(const StencilView<Coef, Real>& A, int pencils) {
  Kokkos::parallel_for(
      "RMG::rowSums", Range(0, pencils), KOKKOS_LAMBDA(int index) {
        const Pencil pencil = A.grid.pencil(index);
        const Box& box = A.grid.boxes[pencil.box];
        const int start = box.pencilStart(pencil.j, pencil.k);
        for (int r = 0; r < A.equations; ++r) {
          const Coef* a[slotCount];
          A.findCouplings(box, start, r, r, a);
          Real* center = A.center(box, start, r, r);
          for (int i = 0; i < box.extent[0]; i += packWidth) {
            Pack<double, packWidth> rest = load<double, packWidth>(center + i);
            REGIONMG_UNROLL
            for (int slot = 0; slot < slotCount; ++slot)
              if (a[slot] != nullptr) rest -= load<double, packWidth>(a[slot] + i);
            Lanes<packWidth>::store(center + i, rest, box.extent[0] - i);
          }
        }
      });
}

/// The least magnitude on the diagonals of two pencils, zeros aside.
template <class Coef, class Real>
KOKKOS_INLINE_FUNCTION double leastDiagonal(const StencilView<Coef, Real>& A, const Box& box,
                                            int one, int other) {
  constexpr Real none = sizeof(Real) == sizeof(float) ? -FLT_MAX : -DBL_MAX;
  Real most = none;
  for (int r = 0; r < 2 * A.equations; ++r) {
    const Real* diagonal = A.center(box, r % 2 == 0 ? one : other, r / 2, r / 2);
    REGIONMG_SIMD_MAX(most)
    for (int i = 0; i < box.extent[0]; ++i) {
      const Real negative = diagonal[i] == 0 ? none : -std::abs(diagonal[i]);
      most = negative > most ? negative : most;
    }
  }
  return most == none ? 0 : -most;
}

/// The largest magnitude among the couplings of a pencil's middle node.
template <class Coef, class Real>
KOKKOS_INLINE_FUNCTION double middleCoupling(const StencilView<Coef, Real>& A, const Box& box,
                                             int start, const SlotList& slots) {
  double most = 0;
  for (const int slot : slots) {
    const double size = std::abs(A.coupling(box, start, 0, 0, slot)[box.extent[0] / 2]);
    most = size > most ? size : most;
  }
  return most;
}

template <class Coef, class Real>
RepeatedPencils findEqualRows(const StencilView<Coef, Real>& A, const Grid& grid, double noise) {
  const SlotList slots(A.shape & ~bitOf(centerSlot));
  return RepeatedPencils::find(
      grid, KOKKOS_LAMBDA(const Pencil& pencil, const Pencil& earlier) {
        const Box& box = A.grid.boxes[pencil.box];
        if ((box.insideAlong<1>(pencil.j) & box.insideAlong<2>(pencil.k)) !=
            (box.insideAlong<1>(earlier.j) & box.insideAlong<2>(earlier.k)))
          return false;
        const int own = box.pencilStart(pencil.j, pencil.k);
        const int other = box.pencilStart(earlier.j, earlier.k);
        const Real* center = A.center(box, own, 0, 0);
        const Real* otherCenter = A.center(box, other, 0, 0);
        if (!agree(center, otherCenter, 1, static_cast<Real>(noise * std::abs(*center))))
          return false;
        const double limit = noise > 0 ? noise * leastDiagonal(A, box, own, other) : 0;
        const int n = A.equations;
        bool alike = agree(center, otherCenter, n * n * box.pitch, static_cast<Real>(limit));
        // A penalty on the diagonal says nothing of the noise in the couplings.
        const double bound = noise * middleCoupling(A, box, own, slots);
        const auto couplingLimit = static_cast<Coef>(bound < limit ? bound : limit);
        for (int e = 0; e < n * n && alike; ++e)
          for (int s = 0; s < slots.size && alike; ++s)
            alike = agree<Coef>(A.coupling(box, own, e / n, e % n, slots.slot[s]),
                                A.coupling(box, other, e / n, e % n, slots.slot[s]), box.extent[0],
                                couplingLimit);
        return alike;
      });
}

template <class T>
long long countNonzerosOf(const T* values, std::size_t size) {
  constexpr std::size_t block = 1024;
  long long total = 0;
  Kokkos::parallel_reduce(
      "RMG::nonzeros", Range(0, (size + block - 1) / block),
      KOKKOS_LAMBDA(std::size_t b, long long& sum) {
        const std::size_t end = (b + 1) * block < size ? (b + 1) * block : size;
        int count = 0;
        for (std::size_t i = b * block; i < end; ++i) count += values[i] != 0 ? 1 : 0;
        sum += count;
      },
      total);
  return total;
}

}  // namespace

StencilMatrix::StencilMatrix(Grid grid, const Format& format)
    : grid_(std::move(grid)), format_(format) {
  const std::size_t blocks =
      static_cast<std::size_t>(grid_.positions()) * format.equations * format.equations;
  couplings_ = Values(blocks * view<double, double>().storedSlots, coefBytes(format.precision));
  centers_ = Values(blocks, realBytes(format.precision));
}

void StencilMatrix::findRepeats(double noise) {
  withView([&](const auto& A) { repeats_ = findEqualRows(A, grid_, noise); });
}

const Values& StencilMatrix::singleCenters() const {
  if (singleCenters_.size() != centers_.size()) {
    singleCenters_ = Values::unset(centers_.size(), sizeof(float));
    singleCenters_.assign(centers_);
  }
  return singleCenters_;
}

std::vector<double> StencilMatrix::rowsAt(const std::vector<Site>& sites) const {
  const int n = format_.equations;
  std::vector<double> rows(sites.size() * n * n * SlotList(format_.shape).size);
  const Array<double> device =
      runsOnHost ? Array<double>(rows.data(), rows.size()) : allocate<double>(rows.size());
  withView([&](const auto& A) { readRows(A, upload(sites), device); });
  Kokkos::deep_copy(HostSpan<double>(rows.data(), rows.size()), device);
  return rows;
}

void StencilMatrix::diagonals(const Values& diagonal, const Values& offDiagonalSum) const {
  withView([&](const auto& A) {
    readDiagonals(A, grid_.pencils(), diagonal.as<double>(), offDiagonalSum.as<double>());
  });
}

void StencilMatrix::subtractCouplingsFromDiagonal() const {
  withView([&](const auto& A) { subtractCouplings(A, grid_.pencils()); });
}

long long StencilMatrix::countNonzeros() const {
  long long count = 0;
  withView([&](const auto& A) {
    count = countNonzerosOf(A.centers, centers_.size()) +
            countNonzerosOf(A.couplings, couplings_.size()) * (A.symmetric ? 2 : 1);
  });
  return count;
}

}  // namespace RegionMG::Details
