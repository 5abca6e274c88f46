#ifndef REGIONMG_TRILINOSVERSIONS_HPP
#define REGIONMG_TRILINOSVERSIONS_HPP

#include <Trilinos_version.h>

#include <cstddef>
#include <type_traits>

/// Every difference between the Trilinos releases that RegionMG builds against.
namespace RegionMG::Details {

template <class Map>
int localSize(const Map& map) {
#if TRILINOS_MAJOR_VERSION < 14
  return static_cast<int>(map.getNodeNumElements());
#else
  return static_cast<int>(map.getLocalNumElements());
#endif
}

/// Starts a Belos::CGIter from a residual. The call changed between 16.0 and 16.1, where a number
/// would not tell the development versions apart, so the overload that compiles is taken.
template <class Iteration, class StatePointer, class Residual>
auto startCg(Iteration& cg, const StatePointer& state, const Residual& residual)
    -> decltype(cg.initializeCG(*state)) {
  state->R = residual;
  cg.initializeCG(*state);
}

template <class Iteration, class StatePointer, class Residual>
auto startCg(Iteration& cg, const StatePointer& state, const Residual& residual)
    -> decltype(cg.initializeCG(state, residual)) {
  cg.initializeCG(state, residual);
}

/// The values of Belos::ReturnType for a solve that failed. Newer releases have one for each
/// cause, and compare all of them equal to Unconverged.
template <class ReturnType, class = void>
struct BelosFailure {
  static constexpr ReturnType outOfIterations = ReturnType::Unconverged;
  static constexpr ReturnType stalled = ReturnType::Unconverged;
  static constexpr ReturnType breakdown = ReturnType::Unconverged;
  static constexpr ReturnType notFinite = ReturnType::Unconverged;
};

template <class ReturnType>
struct BelosFailure<
    ReturnType,
    std::void_t<decltype(ReturnType::MaxItersReached), decltype(ReturnType::LossOfAccuracyDetected),
                decltype(ReturnType::BreakdownDetected), decltype(ReturnType::NaNDetected)>> {
  static constexpr ReturnType outOfIterations = ReturnType::MaxItersReached;
  static constexpr ReturnType stalled = ReturnType::LossOfAccuracyDetected;
  static constexpr ReturnType breakdown = ReturnType::BreakdownDetected;
  static constexpr ReturnType notFinite = ReturnType::NaNDetected;
};

}  // namespace RegionMG::Details

#endif
