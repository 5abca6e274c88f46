#include "RegionMG_Level.hpp"

#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {
namespace {

void presmoothAndResidual(const Level& level, Guess guess) {
  const CycleTimer timer(*level.smoothing);
  if (level.pre) return level.pre->smoothAndResidual(level.b, level.x, level.r, guess);
  if (guess == Guess::Current) return level.matrix->residual(level.b, level.x, level.r);
  level.x.setZero();
  level.r.assign(level.b);
}

void postsmooth(const Level& level) {
  const CycleTimer timer(*level.smoothing);
  if (level.post)
    level.post->smooth(level.b, level.x, level.r, Guess::Current, Direction::Backward);
}

void solveCoarsest(const Level& level, Guess guess) {
  {
    const CycleTimer timer(*level.smoothing);
    if (level.pre) {
      level.pre->smooth(level.b, level.x, level.r, guess, Direction::Forward);
    } else {
      level.x.setZero();
    }
  }
  if (level.post) postsmooth(level);
}

/// Improves x in A x = b on one level and all below it.
///
/// The textbook F cycle visits the next level as F then V, which is not symmetric. Ours visits it
/// as V, F, V: still a number of visits that grows only linearly with depth, and fit for CG.
void visit(const Level* level, CycleType type, Guess guess) {
  if (level->isCoarsest()) return solveCoarsest(*level, guess);

  const Level* coarse = level + 1;
  presmoothAndResidual(*level, guess);
  {
    const CycleTimer timer(*level->transferring);
    level->transfer->restrictTo(level->r, coarse->b);
  }
  if (type == CycleType::F && !coarse->isCoarsest()) {
    visit(coarse, CycleType::V, Guess::Zero);
    visit(coarse, type, Guess::Current);
    visit(coarse, CycleType::V, Guess::Current);
  } else {
    for (int pass = 0; pass < coarse->visits; ++pass)
      visit(coarse, type, pass == 0 ? Guess::Zero : Guess::Current);
  }
  {
    const CycleTimer timer(*level->transferring);
    level->transfer->prolongAndAdd(coarse->x, level->x);
  }
  postsmooth(*level);
}

}  // namespace

void runCycle(const std::vector<Level>& levels, CycleType type) {
  visit(levels.data(), type, Guess::Zero);
}

}  // namespace RegionMG::Details
