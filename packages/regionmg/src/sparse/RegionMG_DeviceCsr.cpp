#include "RegionMG_DeviceCsr.hpp"

namespace RegionMG::Details {

namespace {

template <class Coef, int Height, int Width>
struct KernelRows {
  DeviceCsr::View<Coef> M;
  int runTimeHeight;
  int runTimeWidth;
  int firstPlace;
  const int* places;

  KOKKOS_FORCEINLINE_FUNCTION int height() const { return Height > 0 ? Height : runTimeHeight; }
  KOKKOS_FORCEINLINE_FUNCTION int width() const { return Width > 0 ? Width : runTimeWidth; }
  KOKKOS_FORCEINLINE_FUNCTION int placeOf(int row, int r) const {
    return places != nullptr ? places[row * height() + r] : firstPlace + row * height() + r;
  }
};

template <class Coef, int Height, int Width, class X, class Y>
void productKernel(const KernelRows<Coef, Height, Width>& rows, int count, double scale, const X* x,
                   Y* y) {
  using Sum = decltype(Coef() * Y());
  Kokkos::parallel_for(
      "RMG::sparse", Range(0, count), KOKKOS_LAMBDA(int row) {
        const int height = rows.height();
        const int width = rows.width();
        Sum sums[Height > 0 ? Height : largestBlock] = {};
        for (std::size_t e = rows.M.start[row], end = rows.M.start[row + 1]; e < end; ++e) {
          const Coef* block = rows.M.value + e * height * width;
          const X* in = x + rows.M.column[e];
          for (int r = 0; r < height; ++r) {
            Sum sum = block[r * width] * in[0];
            for (int c = 1; c < width; ++c) sum += block[r * width + c] * in[c];
            sums[r] += sum;
          }
        }
        for (int r = 0; r < height; ++r)
          y[rows.placeOf(row, r)] += static_cast<Y>(static_cast<Sum>(scale) * sums[r]);
      });
}

template <class Coef, int Height, int Width, class X>
void scatterKernel(const KernelRows<Coef, Height, Width>& rows, int count, const X* y, X* x) {
  Kokkos::parallel_for(
      "RMG::sparseT", Range(0, 1), KOKKOS_LAMBDA(int) {
        const int height = rows.height();
        const int width = rows.width();
        for (int row = 0; row < count; ++row) {
          X in[Height > 0 ? Height : largestBlock];
          for (int r = 0; r < height; ++r) in[r] = y[rows.placeOf(row, r)];
          for (std::size_t e = rows.M.start[row], end = rows.M.start[row + 1]; e < end; ++e) {
            const Coef* __restrict block = rows.M.value + e * height * width;
            X* __restrict out = x + rows.M.column[e];
            for (int c = 0; c < width; ++c) {
              decltype(Coef() * X()) sum = out[c];
              for (int r = 0; r < height; ++r) sum += block[r * width + c] * in[r];
              out[c] = static_cast<X>(sum);
            }
          }
        }
      });
}

}  // namespace

DeviceCsr::Places DeviceCsr::Places::of(const int* begin, const int* end) {
  int gaps = 0;
  for (int i = 0; i < end - begin; ++i) gaps |= begin[i] ^ (*begin + i);
  return gaps != 0 ? Places{0, {begin, end}} : Places{begin == end ? 0 : *begin};
}

DeviceCsr::DeviceCsr(const Csr& rows, std::size_t coefBytes, const Places& rowPlaces,
                     const Places& columnPlaces)
    : rows_(rows.size()),
      height_(rows.height),
      width_(rows.width),
      firstPlace_(rowPlaces.first),
      places_(upload(rowPlaces.listed)),
      start_(allocate<std::uint32_t>(rows.start.size())),
      column_(allocate<int>(rows.entries())),
      value_(Values::unset(rows.value.size(), coefBytes)) {
  const auto start = Kokkos::create_mirror_view(start_);
  const auto column = Kokkos::create_mirror_view(column_);
  const auto value = Kokkos::create_mirror_view(value_.storage());
  start(0) = 0;
  RowRanges(0, rows_, rows.value.size()).forEach("RMG::round", [&](int first, int end, int) {
    std::copy(&rows.start[first + 1], &rows.start[end + 1], start.data() + first + 1);
    const std::size_t from = rows.start[first];
    const std::size_t to = rows.start[end];
    const int width = width_;
    const int origin = columnPlaces.first;
    const int* in = rows.column.data();
    int* out = column.data();
    if (columnPlaces.listed.empty()) {
      for (std::size_t e = from; e < to; ++e) out[e] = origin + in[e] * width;
    } else {
      for (std::size_t e = from; e < to; ++e) out[e] = columnPlaces.listed[in[e] * width];
    }
    withType(coefBytes, [&](auto coef) {
      using Coef = decltype(coef);
      std::transform(rows.block(from), rows.block(to),
                     reinterpret_cast<Coef*>(value.data()) + from * rows.blockSize(),
                     [](double entry) { return static_cast<Coef>(entry); });
    });
  });
  Kokkos::deep_copy(start_, start);
  Kokkos::deep_copy(column_, column);
  Kokkos::deep_copy(value_.storage(), value);
}

template <class Kernel>
void DeviceCsr::dispatch(const ConstValues& vector, const Kernel& kernel) const {
  if (empty()) return;
  withBoth(value_, vector, [&](auto* entries, const auto* typed) {
    using Coef = std::remove_pointer_t<decltype(entries)>;
    withBlockShape(height_, width_, [&](auto height, auto width) {
      kernel(KernelRows<Coef, height, width>{view<Coef>(), height_, width_, firstPlace_,
                                             places_.size() > 0 ? places_.data() : nullptr},
             typed);
    });
  });
}

void DeviceCsr::addProduct(double scale, const ConstValues& x, const Values& y) const {
  dispatch(x, [&](const auto& rows, const auto* in) {
    using X = std::decay_t<decltype(*in)>;
    if constexpr (sizeof(X) < sizeof(*rows.M.value))
      if (y.elementBytes() > sizeof(X))
        return productKernel(rows, rows_, scale, in, y.as<double>());
    productKernel(rows, rows_, scale, in, y.as<X>());
  });
}

void DeviceCsr::addTransposeProduct(const ConstValues& y, const Values& x) const {
  dispatch(y, [&](const auto& rows, const auto* in) {
    scatterKernel(rows, rows_, in, x.as<std::decay_t<decltype(*in)>>());
  });
}

void RowSelection::append(const RowSelection& other) {
  for (int row = 0; row < other.rows_.size(); ++row) {
    rows_.addRowOf(other.rows_, row);
    rows_.endRow();
  }
  places_.insert(places_.end(), other.places_.begin(), other.places_.end());
}

DeviceCsr RowSelection::uploadSingles(std::size_t coefBytes,
                                      const DeviceCsr::Places& columns) const {
  Csr singles;
  for (int row = 0; row < rows_.size(); ++row)
    for (int r = 0; r < rows_.height; ++r) {
      for (std::size_t e = rows_.start[row]; e < rows_.start[row + 1]; ++e)
        for (int c = 0; c < rows_.width; ++c)
          if (const double value = rows_.block(e)[r * rows_.width + c]; value != 0)
            singles.add(rows_.column[e] * rows_.width + c, value);
      singles.endRow();
    }
  return {singles, coefBytes, {0, places_}, columns};
}

}  // namespace RegionMG::Details
