#ifndef REGIONMG_ALGEBRAICSETTINGS_HPP
#define REGIONMG_ALGEBRAICSETTINGS_HPP

#include <optional>
#include <string>

#include "RegionMG_Factories.hpp"
#include "RegionMG_Registry.hpp"

namespace RegionMG::Details {

struct AggregationSettings {
  bool smoothed = true;
  double damping = 4.0 / 3;
  std::optional<double> dropTolerance;   ///< Without one, strength is judged row by row.
  std::string dropScheme = "classical";  ///< In lower case.

  bool byDistance() const { return dropScheme.find("distance laplacian") != std::string::npos; }
};

enum class Splitting { Hmis, Pmis };
enum class ClassicalInterpolation { ExtendedPlusI, Extended, Direct };

struct ClassicalSettings {
  double threshold = 0.25;
  Splitting splitting = Splitting::Hmis;
  ClassicalInterpolation interpolation = ClassicalInterpolation::ExtendedPlusI;
  int mostEntries = 4;    ///< In a row of P; zero for any number.
  double truncation = 0;  ///< Weights below this share of their row's largest are dropped.
};

enum class AlgebraicMethod { Auto, Aggregation, Classical };

/// How unstructured regions and levels without boxes are coarsened.
struct AlgebraicSettings {
  std::string name;
  AlgebraicMethod method = AlgebraicMethod::Auto;
  AggregationSettings aggregation;
  ClassicalSettings classical;
  AlgebraicFactory factory;             ///< A user's, in place of our own methods.
  std::optional<int> aggressiveLevels;  ///< Without a number, "auto" decides.
  int leastRowsPerRank = 0;             ///< Smaller algebraic levels move onto fewer ranks.
};

/// The built-in names are empty entries: those methods also work next to boxes, so they need more
/// than a factory's interface gives.
Registry<AlgebraicFactory>& algebraicFactories();

}  // namespace RegionMG::Details

#endif
