#include "RegionMG_Values.hpp"

#include <algorithm>
#include <cstdint>

#include "RegionMG_Entrywise.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace RegionMG::Details {
namespace {

template <class T>
void zeroKernel(T* y, std::size_t size) {
  forEachEntry(
      "RMG::zero", size, KOKKOS_LAMBDA(std::size_t i) { y[i] = 0; });
}

template <class Y, class X>
void copyKernel(Y* y, const X* x, std::size_t size) {
  forEachEntry(
      "RMG::copy", size, KOKKOS_LAMBDA(std::size_t i) { y[i] = static_cast<Y>(x[i]); });
}

template <class Real, class Coef>
void scaleKernel(Real* y, Real keep, Real scale, const Coef* w, const Real* x, std::size_t size) {
  if (keep == 0) {
    forEachEntry(
        "RMG::scale", size,
        KOKKOS_LAMBDA(std::size_t i) { y[i] = static_cast<Real>(scale * w[i] * x[i]); });
  } else {
    forEachEntry(
        "RMG::scaleAdd", size, KOKKOS_LAMBDA(std::size_t i) {
          y[i] = static_cast<Real>(keep * y[i] + scale * w[i] * x[i]);
        });
  }
}

template <class Real>
void addKernel(Real* y, Real scale, const Real* x, std::size_t size) {
  forEachEntry(
      "RMG::add", size, KOKKOS_LAMBDA(std::size_t i) { y[i] += scale * x[i]; });
}

template <class Real, class Coef>
void randomKernel(Real* x, const Coef* w, unsigned seed, std::size_t size) {
  forEachEntry(
      "RMG::random", size, KOKKOS_LAMBDA(std::size_t i) {
        std::uint32_t h = (static_cast<std::uint32_t>(i) + seed * 0x632be5abU) * 0x9e3779b1U;
        h = (h ^ (h >> 15U)) * 0x85ebca6bU;
        h = (h ^ (h >> 13U)) * 0xc2b2ae35U;
        x[i] = w[i] == 0 ? Real(0) : static_cast<Real>(static_cast<int>(h >> 8U) * 0x1p-23 - 1);
      });
}

template <class Y, class X>
void scatterKernel(Y* y, const int* at, const X* x, bool accumulate, std::size_t size) {
  Kokkos::parallel_for(
      "RMG::scatter", Range(0, size), KOKKOS_LAMBDA(std::size_t i) {
        y[at[i]] = static_cast<Y>(accumulate ? y[at[i]] + x[i] : x[i]);
      });
}

template <class Y, class X>
void gatherKernel(Y* y, const X* x, const int* at, std::size_t size) {
  Kokkos::parallel_for(
      "RMG::gather", Range(0, size),
      KOKKOS_LAMBDA(std::size_t i) { y[i] = static_cast<Y>(x[at[i]]); });
}

}  // namespace

void adviseHugePages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 4096;
  constexpr std::size_t hugePage = 512 * page;
  if (bytes < hugePage) return;
  const std::size_t skip = (page - reinterpret_cast<std::uintptr_t>(data) % page) % page;
  madvise(static_cast<char*>(data) + skip, (bytes - skip) / page * page, MADV_HUGEPAGE);
#endif
}

Values::Values(std::size_t size, std::size_t elementBytes) : Values(unset(size, elementBytes)) {
  setZero();
}

Values::Values(const std::vector<double>& host, std::size_t elementBytes)
    : Values(unset(host.size(), elementBytes)) {
  auto mirror = Kokkos::create_mirror_view(storage_);
  withType(elementBytes, [&](auto type) {
    using T = decltype(type);
    std::transform(host.begin(), host.end(), reinterpret_cast<T*>(mirror.data()),
                   [](double value) { return static_cast<T>(value); });
  });
  Kokkos::deep_copy(storage_, mirror);
}

ConstValues ConstValues::part(std::size_t first, std::size_t size) const {
  const auto range = std::make_pair(first * elementBytes_, (first + size) * elementBytes_);
  return {Kokkos::subview(storage_, range), elementBytes_};
}

Values Values::part(std::size_t first, std::size_t size) const {
  return Values(ConstValues::part(first, size));
}

Values Values::unset(std::size_t size, std::size_t elementBytes) {
  return Values(ConstValues(allocate<char>(size * elementBytes), elementBytes));
}

Values Values::retyped(std::size_t elementBytes) const {
  Values same = *this;
  same.elementBytes_ = elementBytes;
  return same.part(0, size());
}

std::vector<double> ConstValues::toHost() const {
  const auto mirror = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), storage_);
  std::vector<double> host;
  withType(elementBytes_, [&](auto type) {
    const auto* data = reinterpret_cast<const decltype(type)*>(mirror.data());
    host.assign(data, data + size());
  });
  return host;
}

void Values::setZero() const {
  withType(elementBytes_, [&](auto type) { zeroKernel(as<decltype(type)>(), size()); });
}

void Values::assign(const ConstValues& other) const {
  withBoth(*this, other, [&](auto* y, const auto* x) { copyKernel(y, x, size()); });
}

void scaleAndAdd(const Values& y, double keep, double scale, const ConstValues& w,
                 const ConstValues& x) {
  withBoth(y, w, [&](auto* to, const auto* weights) {
    using Real = std::remove_pointer_t<decltype(to)>;
    scaleKernel(to, static_cast<Real>(keep), static_cast<Real>(scale), weights, x.as<Real>(),
                y.size());
  });
}

void add(const Values& y, const ConstValues& x, double scale) {
  withType(y.elementBytes(), [&](auto real) {
    addKernel(y.as<decltype(real)>(), static_cast<decltype(real)>(scale), x.as<decltype(real)>(),
              y.size());
  });
}

void multiplyDense(const Values& y, const ConstValues& M, const ConstValues& x) {
  const std::size_t n = x.size();
  const double* rows = M.as<double>();
  const double* in = x.as<double>();
  double* out = y.as<double>();
  Kokkos::parallel_for(
      "RMG::dense", Range(0, n), KOKKOS_LAMBDA(std::size_t row) {
        double sum = 0;
        for (std::size_t column = 0; column < n; ++column)
          sum += rows[row * n + column] * in[column];
        out[row] = sum;
      });
}

void fillRandom(const Values& x, const ConstValues& w, unsigned seed) {
  withBoth(x, w, [&](auto* to, const auto* weights) { randomKernel(to, weights, seed, x.size()); });
}

void scatter(const Values& y, const Array<int>& at, const ConstValues& x, bool accumulate) {
  withBoth(y, x, [&](auto* to, const auto* from) {
    scatterKernel(to, at.data(), from, accumulate, at.size());
  });
}

void gather(const Values& y, const ConstValues& x, const Array<int>& at) {
  withBoth(y, x, [&](auto* to, const auto* from) { gatherKernel(to, from, at.data(), at.size()); });
}

}  // namespace RegionMG::Details
