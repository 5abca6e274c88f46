#include "RegionMG_KrylovSteps.hpp"

#include <algorithm>

#include "RegionMG_Entrywise.hpp"

namespace RegionMG::Details {
namespace {

template <class X, class Y>
double dotKernel(const X* x, const Y* y, std::size_t size) {
  return sumOverEntries(
      "RMG::dot", size, KOKKOS_LAMBDA(std::size_t i) { return static_cast<double>(x[i]) * y[i]; });
}

template <class Real>
double largestKernel(const Real* x, std::size_t size) {
  double result = 0;
  Kokkos::parallel_reduce(
      "RMG::largest", blocksOf(size),
      KOKKOS_LAMBDA(std::size_t block, double& most) {
        const std::size_t end = endOfBlock(block, size);
        Real top = 0;
        REGIONMG_SIMD_MAX(top)
        for (std::size_t i = block * entryBlock; i < end; ++i) {
          const Real magnitude = x[i] < 0 ? -x[i] : x[i];
          top = magnitude > top ? magnitude : top;
        }
        most = top > most ? top : most;
      },
      Kokkos::Max<double>(result));
  return std::max(result, 0.0);
}

template <class P, class Z>
void turnKernel(double* x, double alpha, P* p, const Z* z, double beta, std::size_t size) {
  forEachEntry(
      "RMG::turn", size, KOKKOS_LAMBDA(std::size_t i) {
        x[i] += alpha * p[i];
        p[i] = static_cast<P>(z[i] + beta * p[i]);
      });
}

template <class P>
void advanceKernel(double* x, double alpha, const P* p, std::size_t size) {
  forEachEntry(
      "RMG::advance", size, KOKKOS_LAMBDA(std::size_t i) { x[i] += alpha * p[i]; });
}

template <class Real>
double reduceKernel(Real* r, double alpha, const Real* q, std::size_t size) {
  return sumOverEntries(
      "RMG::reduce", size, KOKKOS_LAMBDA(std::size_t i) {
        const double value = r[i] - alpha * q[i];
        r[i] = static_cast<Real>(value);
        return value * value;
      });
}

template <class Real>
double residualKernel(Real* r, double scale, const double* b, std::size_t size) {
  return sumOverEntries(
      "RMG::setRes", size, KOKKOS_LAMBDA(std::size_t i) {
        const double value = scale * b[i];
        r[i] = static_cast<Real>(value);
        return value * value;
      });
}

}  // namespace

double dot(const ConstValues& x, const ConstValues& y) {
  double sum = 0;
  withBoth(x, y, [&](const auto* a, const auto* b) { sum = dotKernel(a, b, x.size()); });
  return sum;
}

double largest(const ConstValues& x) {
  double most = 0;
  withType(x.elementBytes(),
           [&](auto real) { most = largestKernel(x.as<decltype(real)>(), x.size()); });
  return most;
}

void advanceAndTurn(const Values& x, double alpha, const Values& p, const ConstValues& z,
                    double beta) {
  withBoth(p, z, [&](auto* to, const auto* from) {
    turnKernel(x.as<double>(), alpha, to, from, beta, x.size());
  });
}

void advance(const Values& x, double alpha, const ConstValues& p) {
  withType(p.elementBytes(), [&](auto real) {
    advanceKernel(x.as<double>(), alpha, p.as<decltype(real)>(), x.size());
  });
}

double reduceResidual(const Values& r, double alpha, const ConstValues& q) {
  double sum = 0;
  withType(r.elementBytes(), [&](auto real) {
    sum = reduceKernel(r.as<decltype(real)>(), alpha, q.as<decltype(real)>(), r.size());
  });
  return sum;
}

double setResidual(const Values& r, double scale, const ConstValues& b) {
  double sum = 0;
  withType(r.elementBytes(), [&](auto real) {
    sum = residualKernel(r.as<decltype(real)>(), scale, b.as<double>(), r.size());
  });
  return sum;
}

}  // namespace RegionMG::Details
