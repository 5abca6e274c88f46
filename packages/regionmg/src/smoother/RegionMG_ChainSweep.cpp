#include "RegionMG_ChainSweep.hpp"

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

/// On entry each node has its diagonal block, the one before and the one after.
void factorChain(int n, int nodes, double noise, double* blocks) {
  constexpr int most = maxEquations * maxEquations;
  const int size = n * n;
  for (int node = 0; node < nodes; ++node, blocks += 3 * size) {
    double pivot[most];
    double diagonal[maxEquations];
    double product[most];
    std::copy_n(blocks, size, pivot);
    for (int r = 0; r < n; ++r) diagonal[r] = pivot[r * n + r];
    if (node > 0) {
      multiplySmall(n, blocks + size, blocks - size, product);
      for (int e = 0; e < size; ++e) pivot[e] -= product[e];
      multiplySmall(n, blocks + size, blocks - 3 * size, product);
      std::copy_n(product, size, blocks + size);
    }
    invertPivot(n, pivot, diagonal, noise, blocks);
    multiplySmall(n, blocks, blocks + 2 * size, product);
    std::copy_n(product, size, blocks + 2 * size);
  }
}

template <int Equations, class Real>
void sweepKernel(const DeviceRows::View<Real>& rows, const Array<int>& start, const double* factors,
                 int equations, int passes, const Real* t, Real* d, double* z) {
  const int chains = static_cast<int>(start.size()) - 1;
  const int* first = start.data();
  Kokkos::parallel_for(
      "RMG::chains", Range(0, 1), KOKKOS_LAMBDA(int) {
        const int n = Equations > 0 ? Equations : equations;
        const auto times = [&](int node, int block, int r, int other) {
          const double* row = factors + (std::ptrdiff_t{3 * node + block} * n + r) * n;
          double sum = 0;
          for (int c = 0; c < n; ++c) sum += row[c] * z[other * n + c];
          return sum;
        };
        for (int turn = 0; turn < passes * chains; ++turn) {
          const int chain = turn < chains ? turn : 2 * chains - 1 - turn;
          const int end = first[chain + 1];
          for (int node = first[chain]; node < end; ++node)
            for (int r = 0, row = node * n; r < n; ++r, ++row)
              z[row] = t[row] - rows.times(row, d) -
                       (node > first[chain] ? times(node, 1, r, node - 1) : 0);
          for (int node = end - 1; node >= first[chain]; --node) {
            double change[maxEquations];
            for (int r = 0; r < n; ++r)
              change[r] =
                  times(node, 0, r, node) - (node + 1 < end ? times(node, 2, r, node + 1) : 0);
            for (int r = 0; r < n; ++r)
              d[node * n + r] += static_cast<Real>(z[node * n + r] = change[r]);
          }
        }
      });
}

}  // namespace

ChainSweep::ChainSweep(const Chains& chains, int equations, Precision precision,
                       const Options& options)
    : equations_(equations),
      jacobi_(options.jacobi || options.unsure),
      start_(upload(chains.start)),
      residual_(chains.rows.size(), realBytes(precision)),
      change_(chains.rows.size(), realBytes(precision)),
      work_(allocate<double>(chains.rows.size())) {
  const int n = equations;
  const Rows& rows = chains.rows;
  const PlaceFinder finder(chains.ids, n);
  std::vector<int> columns(rows.column.size());
  for (std::size_t e = 0; e < columns.size(); ++e) columns[e] = finder.find(rows.column[e]);

  DeviceRows::Host own;
  own.column.reserve(columns.size());
  own.value.reserve(columns.size());
  std::vector<double> factors(std::size_t{3} * rows.size() * n);
  for (std::size_t chain = 0; chain + 1 < chains.start.size(); ++chain) {
    const int first = chains.start[chain] * n;
    const int end = chains.start[chain + 1] * n;
    const bool blind = options.unsure || std::count(columns.begin() + rows.start[first],
                                                    columns.begin() + rows.start[end], -1) > 0;
    const double scale = blind && !options.jacobi ? 1 / jacobiDamping : 1;
    for (int row = first; row < end; ++row) {
      const int node = row / n;
      double beyondBand = 0;
      for (std::size_t e = rows.start[row]; e < rows.start[row + 1]; ++e) {
        const int apart = columns[e] / n - node;
        const bool inChain = columns[e] >= first && columns[e] < end;
        const bool banded = inChain && std::abs(apart) <= 1;
        if (inChain && !banded) beyondBand += std::abs(rows.value[e]);
        const double value = banded ? scale * rows.value[e] : rows.value[e];
        const int block = apart == 0 ? 0 : apart < 0 ? 1 : 2;
        if (banded)
          factors[((std::size_t{3} * node + block) * n + row % n) * n + columns[e] % n] += value;
        if (columns[e] >= 0 && !jacobi_) own.add(columns[e], value);
      }
      own.endRow();
      // A chain may touch itself, as a ring does. Its factors must not fall short of it.
      double& diagonal = factors[(std::size_t{3} * node * n + row % n) * n + row % n];
      diagonal += std::copysign(beyondBand, diagonal);
    }
    factorChain(n, (end - first) / n, pivotNoise(precision), &factors[std::size_t{3} * first * n]);
  }
  rows_ = DeviceRows(own, {}, realBytes(precision));
  factors_ = upload(factors);
}

void ChainSweep::run() const {
  change_.setZero();
  withType(change_.elementBytes(), [&](auto real) {
    using Real = decltype(real);
    const auto kernel = equations_ == 1 ? sweepKernel<1, Real> : sweepKernel<0, Real>;
    kernel(rows_.view<Real>(), start_, factors_.data(), equations_, jacobi_ ? 1 : 2,
           residual_.as<Real>(), change_.as<Real>(), work_.data());
  });
}

std::size_t ChainSweep::bytes() const {
  return bytesOf(start_) + rows_.bytes() + bytesOf(factors_) + residual_.bytes() + change_.bytes() +
         bytesOf(work_);
}

}  // namespace RegionMG::Details
