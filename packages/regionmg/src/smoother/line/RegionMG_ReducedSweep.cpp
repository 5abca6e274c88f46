#include "RegionMG_ReducedSweep.hpp"

#include <numeric>

#include "RegionMG_SmallInverse.hpp"

namespace RegionMG::Details {
namespace {

/// Jacobi between lines has eigenvalues up to 2.25, which this brings well under 2.
constexpr double jacobiDamping = 0.75;

/// Finds the place of an unknown among those that this rank holds.
class PlaceFinder {
 public:
  PlaceFinder(const std::vector<long long>& ids, int equations)
      : equations_(equations), order_(ids.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    if (!std::is_sorted(ids.begin(), ids.end()))
      std::sort(order_.begin(), order_.end(), [&](int a, int b) { return ids[a] < ids[b]; });
    for (std::size_t n = 0; n < order_.size(); ++n)
      if (n == 0 || ids[order_[n]] != ids[order_[n - 1]] + equations)
        runs_.push_back({ids[order_[n]], static_cast<int>(n)});
    runs_.push_back({std::numeric_limits<long long>::max(), static_cast<int>(order_.size())});
  }

  /// -1 if it is not here.
  int find(long long id) const {
    const auto after = std::partition_point(runs_.begin(), runs_.end(),
                                            [&](const Run& run) { return run.id <= id; });
    if (after == runs_.begin()) return -1;
    const long long offset = id - (after - 1)->id;
    if (offset >= 1LL * equations_ * (after->first - (after - 1)->first)) return -1;
    const int within = static_cast<int>(offset);
    return order_[(after - 1)->first + within / equations_] * equations_ + within % equations_;
  }

 private:
  struct Run {
    long long id;
    int first;
  };

  int equations_;
  std::vector<int> order_;
  std::vector<Run> runs_;
};

/// A node's blocks. The system's last node is a border that any other may touch, as on a periodic
/// line.
enum Block { Pivot, Before, After, ToLast, FromLast, Blocks };

/// Replaces the blocks of A by those of L D U, with unit L and U, and D inverted. Returns the least
/// pivot, relative to its row's diagonal entry.
double factorSystem(int n, int nodes, const double* sizes, double noise, double* blocks) {
  constexpr int most = maxEquations * maxEquations;
  const int size = n * n;
  const auto at = [&](int node, Block block) {
    return blocks + (std::ptrdiff_t{node} * Blocks + block) * size;
  };
  double product[most];
  const auto subtract = [&](double* from, const double* a, const double* b) {
    multiplySmall(n, a, b, product);
    for (int e = 0; e < size; ++e) from[e] -= product[e];
  };
  const auto replace = [&](double* block, const double* a, const double* b) {
    multiplySmall(n, a, b, product);
    std::copy_n(product, size, block);
  };
  const int last = nodes - 1;
  double least = 1;
  for (int node = 0; node < nodes; ++node, sizes += n) {
    double pivot[most];
    double* const inverse = at(node, Pivot);
    std::copy_n(inverse, size, pivot);
    for (int r = 0; r < n; ++r)
      if (sizes[r] != 0) least = std::min(least, pivot[r * n + r] / sizes[r]);
    invertPivot(n, pivot, sizes, noise, inverse);
    if (node == last) break;
    replace(at(node, FromLast), at(node, FromLast), inverse);
    subtract(at(last, Pivot), at(node, FromLast), at(node, ToLast));
    if (node + 1 < last) {
      replace(at(node + 1, Before), at(node + 1, Before), inverse);
      subtract(at(node + 1, Pivot), at(node + 1, Before), at(node, After));
      subtract(at(node + 1, ToLast), at(node + 1, Before), at(node, ToLast));
      subtract(at(node + 1, FromLast), at(node, FromLast), at(node, After));
    }
    for (const Block block : {After, ToLast}) replace(at(node, block), inverse, at(node, block));
  }
  return least;
}

template <int Equations, class Real>
void sweepKernel(const DeviceCsr::View<Real>& rows, const Array<int>& start, const double* factors,
                 int equations, int passes, const Real* t, Real* d, double* z) {
  const int systems = static_cast<int>(start.size()) - 1;
  const int* first = start.data();
  Kokkos::parallel_for(
      "RMG::systems", Range(0, 1), KOKKOS_LAMBDA(int) {
        const int n = Equations > 0 ? Equations : equations;
        const auto times = [&](int node, Block block, int r, int other) {
          const double* row = factors + ((std::ptrdiff_t{node} * Blocks + block) * n + r) * n;
          double sum = 0;
          for (int c = 0; c < n; ++c) sum += row[c] * z[other * n + c];
          return sum;
        };
        for (int turn = 0; turn < passes * systems; ++turn) {
          const int system = turn < systems ? turn : 2 * systems - 1 - turn;
          const int last = first[system + 1] - 1;
          double border[maxEquations];
          for (int r = 0; r < n; ++r) border[r] = t[last * n + r] - rows.times(last * n + r, d);
          for (int node = first[system]; node < last; ++node) {
            for (int r = 0, row = node * n; r < n; ++r, ++row)
              z[row] = t[row] - rows.times(row, d) -
                       (node > first[system] ? times(node, Before, r, node - 1) : 0);
            for (int r = 0; r < n; ++r) border[r] -= times(node, FromLast, r, node);
          }
          for (int r = 0; r < n; ++r) z[last * n + r] = border[r];
          for (int node = last; node >= first[system]; --node) {
            double change[maxEquations];
            for (int r = 0; r < n; ++r)
              change[r] =
                  times(node, Pivot, r, node) -
                  (node < last ? times(node, ToLast, r, last) + times(node, After, r, node + 1)
                               : 0);
            for (int r = 0; r < n; ++r)
              d[node * n + r] += static_cast<Real>(z[node * n + r] = change[r]);
          }
        }
      });
}

/// A line without a Dirichlet condition leaves a pivot that is just the rounding of its spikes.
double noiseOf(Precision precision, bool inexact) {
  if (precision != Precision::Mixed) return pivotNoise(precision);
  return inexact ? 1e-6 : 1e-10;
}

}  // namespace

ReducedSweep::ReducedSweep(const ReducedSystems& systems, int equations, Precision precision,
                           const Options& options)
    : equations_(equations),
      jacobi_(options.jacobi || options.inexact),
      start_(upload(systems.start)),
      residual_(systems.rows.size(), realBytes(precision)),
      change_(systems.rows.size(), realBytes(precision)),
      work_(allocate<double>(systems.rows.size())) {
  const int n = equations;
  const Rows& rows = systems.rows;
  const PlaceFinder finder(systems.ids, n);
  std::vector<int> columns(rows.column.size());
  for (std::size_t e = 0; e < columns.size(); ++e) columns[e] = finder.find(rows.column[e]);

  Csr own;
  own.column.reserve(columns.size());
  own.value.reserve(columns.size());
  std::vector<double> factors(std::size_t{Blocks} * rows.size() * n);
  const auto entry = [&](int node, Block block, int row, int column) -> double& {
    return factors[((static_cast<std::size_t>(node) * Blocks + block) * n + row % n) * n +
                   column % n];
  };
  for (std::size_t system = 0; system + 1 < systems.start.size(); ++system) {
    const int first = systems.start[system];
    const int last = systems.start[system + 1] - 1;
    const bool blind =
        options.inexact || std::count(columns.begin() + rows.start[first * n],
                                      columns.begin() + rows.start[(last + 1) * n], -1) > 0;
    const double scale = blind && !options.jacobi ? 1 / jacobiDamping : 1;
    for (int row = first * n; row < (last + 1) * n; ++row) {
      const int node = row / n;
      double left = 0;
      for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) {
        if (columns[e] < 0) continue;
        const int other = columns[e] / n;
        const bool inSystem = other >= first && other <= last;
        const double value = inSystem ? scale * rows.value[e] : rows.value[e];
        if (!jacobi_) own.add(columns[e], value);
        if (!inSystem) continue;
        if (other == node) {
          entry(node, Pivot, row, columns[e]) += value;
        } else if (node == last || other == last) {
          entry(std::min(node, other), node == last ? FromLast : ToLast, row, columns[e]) += value;
        } else if (std::abs(other - node) == 1) {
          entry(node, other < node ? Before : After, row, columns[e]) += value;
        } else {
          left += std::abs(value);
        }
      }
      own.endRow();
      // Entries outside the band go onto the diagonal, so that the factors still dominate the
      // system.
      entry(node, Pivot, row, row) += std::copysign(left, systems.sizes[row]);
    }
    leastPivot_ = std::min(
        leastPivot_, factorSystem(n, last + 1 - first, &systems.sizes[first * n],
                                  noiseOf(precision, options.inexact), &entry(first, Pivot, 0, 0)));
  }
  rows_ = DeviceCsr(own, realBytes(precision));
  factors_ = upload(factors);
}

void ReducedSweep::run() const {
  change_.setZero();
  withType(change_.elementBytes(), [&](auto real) {
    using Real = decltype(real);
    const auto kernel = equations_ == 1 ? sweepKernel<1, Real> : sweepKernel<0, Real>;
    kernel(rows_.view<Real>(), start_, factors_.data(), equations_, jacobi_ ? 1 : 2,
           residual_.as<Real>(), change_.as<Real>(), work_.data());
  });
}

std::size_t ReducedSweep::bytes() const {
  return bytesOf(start_) + rows_.bytes() + bytesOf(factors_) + residual_.bytes() + change_.bytes() +
         bytesOf(work_);
}

}  // namespace RegionMG::Details
