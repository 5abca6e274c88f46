#ifndef REGIONMG_GAUSSSEIDEL_HPP
#define REGIONMG_GAUSSSEIDEL_HPP

#include "RegionMG_Smoother.hpp"

namespace RegionMG::Details {

/// What is solved at once inside a box.
enum class Inside {
  Points,
  Lines,
  Ilu,
  /// Points, lines or ILU, as the level's plan says. The policy also chooses the damping, and
  /// whether the skeleton is swept both ways.
  Automatic
};

/// A forward sweep relaxes the inside of all boxes and then the skeleton; a backward one reverses
/// that. Each needs one sum over the copies of shared nodes and one message back.
std::unique_ptr<Smoother> makeGaussSeidel(const RegionMatrix& A, const SmootherSettings& settings,
                                          const Scope& scope, Inside inside);

}  // namespace RegionMG::Details

#endif
