#ifndef TESTFORESTS_HPP
#define TESTFORESTS_HPP

#include <gtest/gtest.h>

#include <Teuchos_DefaultMpiComm.hpp>
#include <cmath>
#include <random>

#include "RegionMG_Forest.hpp"

namespace RegionMG::Test {

inline Teuchos::RCP<const Teuchos::Comm<int>> commOf(MPI_Comm raw) {
  return Teuchos::rcp(new Teuchos::MpiComm<int>(raw));
}
inline Teuchos::RCP<const Teuchos::Comm<int>> world() { return commOf(MPI_COMM_WORLD); }

inline double sumOverWorld(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

inline CoarseMesh unitBrick(int dimension, int cells) {
  return coarseBrick(std::vector<int>(dimension, cells), {0, 0, 0}, {1, 1, 1});
}

/// A unit brick whose cells are turned at random, and whose inner points move by up to `shake`.
inline CoarseMesh scrambledBrick(int dimension, int cells, double shake, unsigned seed) {
  std::mt19937 random(seed);
  CoarseMesh mesh = unitBrick(dimension, cells);
  mesh.sideIds.clear();
  for (Point& point : mesh.points)
    for (double& x : point)
      if (x > 0 && x < 1) x += shake * (static_cast<double>(random() % 2001) / 1000 - 1);
  for (auto& cell : mesh.cells) {
    for (auto turns = random() % 7; turns > 0; --turns) {
      const int a = static_cast<int>(random() % dimension);
      const int b = (a + 1) % dimension;
      const auto before = cell;
      for (int c = 0; c < 1 << dimension; ++c)
        cell[c] = before[(c & ~(1 << a | 1 << b)) | (c >> a & 1) << b | (1 - (c >> b & 1)) << a];
    }
  }
  return mesh;
}

/// Refines about that share of the cells, by where they are, so alike on any number of ranks.
inline void refineAtRandom(Forest& forest, double share, int times, unsigned seed) {
  for (int time = 0; time < times; ++time)
    forest.refine([&](const ForestCell& cell) {
      const Point& x = cell.centre;
      const double noise = 1000 * std::sin(seed + time + 12.9 * x[0] + 78.2 * x[1] + 37.7 * x[2]);
      return noise - std::floor(noise) < share;
    });
}

template <class Action>
void expectRefusal(const std::string& cause, const Action& action) {
  try {
    action();
    ADD_FAILURE() << "nothing was thrown; expected " << cause;
  } catch (const InputError& error) {
    EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
  }
}

}  // namespace RegionMG::Test

#endif
