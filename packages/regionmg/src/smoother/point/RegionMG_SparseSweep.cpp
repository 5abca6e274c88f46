#include "RegionMG_SparseSweep.hpp"

namespace RegionMG::Details {

namespace {

/// With s = t_i - (D x + L x)_i, a row takes the step d = inverse s. Going forward, t already lacks
/// U x, and column i of U carries d to the residuals of the rows before. Going backward, it carries
/// the new x_i to their right-hand sides.
template <bool Forward, bool FromZero, bool ReadsRow, bool Relaxes, class View, class Coef, class X>
void sweepKernel(const View& T, int pieces, const int* order, const Coef* inverses, const X* t,
                 X* x, X* r) {
  using Sum = decltype(Coef() * X());
  Kokkos::parallel_for(
      "RMG::sweepRows", Range(0, pieces), KOKKOS_LAMBDA(int piece) {
        const int n = T.side();
        const int first = T.pieces[piece];
        const int end = T.pieces[piece + 1];
        for (int step = first; step < end; ++step) {
          const int turn = Forward ? step : first + end - 1 - step;
          const int row = order != nullptr ? order[turn] : turn;
          Sum own[View::most];
          Sum sums[View::most];
          Sum change[View::most];
          for (int c = 0; c < n; ++c) {
            own[c] = FromZero ? 0 : x[row * n + c];
            sums[c] = t[row * n + c];
          }
          if (!Relaxes) {
            T.subtractUpper(row, own, r);
            continue;
          }
          if (ReadsRow && !FromZero) T.subtractDiagonal(row, own, sums);
          if (ReadsRow) T.subtractLower(row, x, sums);
          const Coef* inverse = inverses + std::ptrdiff_t{row} * n * n;
          for (int c = 0; c < n; ++c) {
            change[c] = inverse[c * n] * sums[0];
            for (int k = 1; k < n; ++k) change[c] += inverse[c * n + k] * sums[k];
            own[c] = FromZero ? change[c] : own[c] + change[c];
            x[row * n + c] = static_cast<X>(own[c]);
          }
          if (Forward) {
            T.subtractDiagonal(row, change, sums);
            for (int c = 0; c < n; ++c) r[row * n + c] = static_cast<X>(sums[c]);
          }
          T.subtractUpper(row, Forward || !ReadsRow ? change : own, r);
        }
      });
}

}  // namespace

SparseSweep::SparseSweep(const SplitMatrix& T, const Buffer<double>& inverses)
    : T_(T), inverses_(Values::unset(inverses.size(), T.coefBytes())) {
  const auto host = Kokkos::create_mirror_view(inverses_.storage());
  withType(T.coefBytes(), [&](auto coef) {
    using Coef = decltype(coef);
    std::transform(inverses.begin(), inverses.end(), reinterpret_cast<Coef*>(host.data()),
                   [](double entry) { return static_cast<Coef>(entry); });
  });
  Kokkos::deep_copy(inverses_.storage(), host);
}

template <SparseSweep::Pass Kind>
void SparseSweep::run(const ConstValues& t, const Values& x, const Values& r) const {
  if (T_.rows() == 0) return;
  T_.withView([&](const auto& T) {
    using Coef = std::decay_t<decltype(*T.lower.value)>;
    withType(x.elementBytes(), [&](auto real) {
      using X = decltype(real);
      sweepKernel<Kind <= Pass::Forward, Kind == Pass::FromZero, Kind != Pass::BackwardFromResidual,
                  Kind != Pass::SubtractUpper>(T, T_.pieces(), T_.order(), inverses_.as<Coef>(),
                                               t.as<X>(), x.as<X>(), r.as<X>());
    });
  });
}

void SparseSweep::fromZero(const ConstValues& t, const Values& x, const Values& r) const {
  run<Pass::FromZero>(t, x, r);
}

void SparseSweep::forward(const Values& x, const Values& r) const {
  run<Pass::SubtractUpper>(r, x, r);
  run<Pass::Forward>(r, x, r);
}

void SparseSweep::backward(const Values& x, const Values& r) const { run<Pass::Backward>(r, x, r); }

void SparseSweep::backwardFromResidual(const Values& x, const Values& r) const {
  run<Pass::BackwardFromResidual>(r, x, r);
}

}  // namespace RegionMG::Details
