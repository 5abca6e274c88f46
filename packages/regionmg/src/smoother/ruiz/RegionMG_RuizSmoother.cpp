#include "RegionMG_RuizSmoother.hpp"

#include <cmath>
#include <iomanip>
#include <iostream>

#include "RegionMG_KrylovSteps.hpp"
#include "RegionMG_RuizFactors.hpp"
#include "RegionMG_Spectrum.hpp"

namespace RegionMG::Details {
namespace {

std::vector<int> rowsIn(const UnstructuredNodes& nodes, const Scope& scope) {
  std::vector<int> rows;
  for (int node = 0; node < nodes.size(); ++node)
    if (scope.has(nodes.region[node]))
      for (int row = nodes.start[node]; row < nodes.start[node + 1]; ++row) rows.push_back(row);
  return rows;
}

/// What A couples between some of this rank's rows.
Rows blockOf(const SparseMatrix& A, const std::vector<int>& rows) {
  std::vector<int> indexOf(A.rows(), -1);
  for (std::size_t i = 0; i < rows.size(); ++i) indexOf[rows[i]] = static_cast<int>(i);
  Rows block;
  block.reserve(A.local().value.size() + rows.size());
  for (const int row : rows) {
    A.forEachEntry(row, [&](int column, double value) {
      if (column < A.rows() && indexOf[column] >= 0) block.add(indexOf[column], value);
    });
    block.add(indexOf[row], 0);
    endSortedRow(block);
  }
  return block;
}

class RuizSmoother final : public Smoother {
 public:
  RuizSmoother(const RegionMatrix& A, const RuizSettings& settings, const std::vector<int>& rows)
      : Smoother(A),
        sweeps_(settings.sweeps),
        damping_(settings.damping),
        ones_(std::vector<double>(rows.size(), 1), sizeof(float)),
        factors_(
            A.comm(), blockOf(A.assembled().matrix, rows), settings,
            [&, first = A.comm().countBefore(A.localRows())](int i) { return first + rows[i]; }) {
    std::vector<int> places;
    places.reserve(rows.size());
    for (const int row : rows) places.push_back(A.assembled().places[row]);
    places_ = upload(places);
    stabilise(settings.lowerSweeps != TriangularSolver::direct);
  }

  void smooth(const Values& b, const Values& x, const Values& r, Guess guess,
              Direction direction) const override {
    if (sweeps_ == 0 && guess == Guess::Zero) x.setZero();
    const Values& change = factors_.vector();
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      wholeResidual(b, x, r, sweep == 0 ? guess : Guess::Current);
      gather(change, r, places_);
      factors_.solve(direction == Direction::Backward);
      if (damping_ != 1) scaleAndAdd(change, 0, damping_, ones_, change);
      scatter(x, places_, change, true);
      matrix().spreadPrimaries(x);
    }
  }

  std::string name() const override { return factors_.name() + remedies_; }
  std::size_t bytes() const override { return factors_.bytes() + ones_.bytes() + bytesOf(places_); }
  const RuizReport& report() const { return factors_.report(); }

 private:
  /// Smoothing amplifies errors where damping B A has an eigenvalue above 2. Jacobi sweeps that are
  /// far from converged cause that, as along a strong axis, and so do unstable factors.
  void stabilise(bool jacobi) {
    constexpr double limit = 1.9;
    constexpr double safe = 1.5;
    double largest = largestEigenvalue();
    if (damping_ * largest > limit && jacobi) {
      factors_.useSubstitution();
      remedies_ = ", replaced by direct solves to be stable";
      largest = largestEigenvalue();
    }
    if (damping_ * largest > limit) {
      damping_ = safe / largest;
      remedies_ += text(", damped by ", std::setprecision(2), damping_, " to be stable");
    }
  }

  /// Of B A, which is not symmetric because ILUT drops entries by rows.
  double largestEigenvalue() const {
    constexpr int iterations = 10;
    const RegionMatrix& A = matrix();
    const Values x = A.makeVector();
    const Values r = A.makeVector();
    SpectrumProblem<Values> product;
    product.apply = [&](const Values& from, const Values& to) {
      scatter(x, places_, from, false);
      A.spreadPrimaries(x);
      r.setZero();
      wholeResidual(r, x, r, Guess::Current);
      gather(factors_.vector(), r, places_);
      factors_.solve();
      scaleAndAdd(to, 0, -1, ones_, factors_.vector());
    };
    product.inner = [&](const Values& u, const Values& v) { return A.comm().sum(dot(u, v)); };
    product.mayBeSelfAdjoint = false;
    const Values start = Values::unset(ones_.size(), sizeof(double));
    fillRandom(start, ones_, A.comm().rank());
    return estimateSpectrum(product, start, iterations).radius;
  }

  int sweeps_;
  double damping_;
  std::string remedies_;
  Values ones_;
  RuizFactors factors_;
  Array<int> places_;
};

}  // namespace

std::unique_ptr<Smoother> makeRuizIlut(const RegionMatrix& A, const SmootherSettings& settings,
                                       const Scope& scope) {
  RuizSettings own(settings.params);
  // A pivot of the wrong sign would make smoothing amplify the error.
  own.factor.keepSigns = true;
  own.singleCouplings = A.precision() != Precision::Full;
  own.withAdjoint = true;
  auto smoother = std::make_unique<RuizSmoother>(A, own, rowsIn(A.assembled().nodes, scope));
  if (settings.verbose && A.comm().rank() == 0)
    std::cout << "RUIZ-ILUT on the level of " << A.rows() << " rows: " << smoother->report()
              << '\n';
  return smoother;
}

}  // namespace RegionMG::Details
