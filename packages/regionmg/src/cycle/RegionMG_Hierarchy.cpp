#include "RegionMG_Hierarchy.hpp"

#include <utility>

#include "RegionMG_Coarsener.hpp"
#include "RegionMG_DirectSolver.hpp"
#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {
namespace {

/// Past this, "coarse: type" = auto smooths a coarsest level that is larger than was asked for.
constexpr long long largestUnaskedDirect = 20000;

/// An entry that several boxes and U hold parts of counts once in each.
long long countNonzeros(const RegionMatrix& A) {
  const std::size_t sparse = A.U() ? A.U().local().start.back() : 0;
  return A.comm().count(A.stencil().countNonzeros() + static_cast<long long>(sparse));
}

}  // namespace

Hierarchy::Hierarchy(std::unique_ptr<RegionMatrix> finest, const SeamGraph& seams,
                     NearNullSpace modes, const Settings& settings) {
  Coarsener coarsener(seams, std::move(modes));
  for (std::unique_ptr<RegionMatrix> next = std::move(finest); next;) {
    const int depth = static_cast<int>(levels_.size());
    Level& level = levels_.emplace_back();
    level.matrix = std::move(next);
    const bool last =
        level.matrix->rows() <= settings.coarseMaxSize || depth + 1 >= settings.maxLevels;

    CoarseLevel coarse;
    if (!last) {
      const SetupTimer timer("coarsening");
      CoarseningSettings how = settings.at(depth + 1).coarsening;
      how.allowBoxes = depth + 1 < settings.maxStructuredLevels;
      coarse = coarsener.coarsen(*level.matrix, depth, how);
    }
    if (!coarse.note.empty()) summary_.notes.push_back(coarse.note);
    next = std::move(coarse.matrix);
    level.transfer = std::move(coarse.transfer);
    if (next) {
      addSmoothers(level, settings.at(depth));
    } else {
      addCoarseSolver(level, settings, !last);
    }
    summarise(level, coarse.method);
    level.matrix->finishSetup();
    level.smoothing = makeTimer(text("apply: level ", depth, next ? " smoothing" : " solve"));
    if (next) level.transferring = makeTimer(text("apply: level ", depth, " transfer"));
  }
  addVectors();
}

void Hierarchy::addSmoothers(Level& level, const LevelSettings& settings) {
  const SetupTimer timer("smoothers");
  level.pre = makeSmoother(*level.matrix, settings.pre);
  const bool same = settings.pre.usual == settings.post.usual &&
                    settings.pre.overrides == settings.post.overrides;
  level.post = same ? level.pre : makeSmoother(*level.matrix, settings.post);
}

void Hierarchy::addCoarseSolver(Level& level, const Settings& settings, bool stalled) {
  const SetupTimer timer("coarse solver");
  const RegionMatrix& A = *level.matrix;
  SmootherSettings coarse = settings.coarse;
  const bool tooLarge =
      A.rows() > std::max<long long>(settings.coarseMaxSize, largestUnaskedDirect);
  if (coarse.type == "auto" && tooLarge) {
    summary_.notes.push_back(text(
        "The coarsest level is smoothed, not solved: it has ", A.rows(), " rows, and ",
        stalled ? "nothing in it can be coarsened." : "\"max levels\" allows no further one."));
  } else if (isDirectSolverName(coarse.type)) {
    level.pre = makeDirectSolver(A, coarse.type, coarse.params);
    return;
  }
  level.pre = level.post = makeSmoother(A, {coarse, {}});
}

void Hierarchy::summarise(const Level& level, const std::string& coarsening) {
  const RegionMatrix& A = *level.matrix;
  const auto nameOf = [](const auto& smoother) { return smoother ? smoother->name() : "none"; };
  const bool one = level.pre == level.post || level.isCoarsest();
  summary_.levels.push_back(
      {A.rows(), countNonzeros(A), A.comm().count(A.grid().boxCount()),
       static_cast<int>(A.comm().count(A.localRows() > 0 ? 1 : 0)),
       one ? nameOf(level.pre) : text("pre: ", nameOf(level.pre), "; post: ", nameOf(level.post)),
       coarsening});
}

void Hierarchy::addVectors() {
  int longest = 0;
  for (const Level& level : levels_) longest = std::max(longest, level.matrix->vectorLength());
  work_ = Values(longest, realBytes(levels_[0].matrix->precision()));
  for (Level& level : levels_) {
    level.b = level.matrix->makeVector();
    level.x = level.matrix->makeVector();
    level.r = work_.part(0, level.b.size());
  }
}

void Hierarchy::clearVectors() const {
  work_.setZero();
  for (const Level& level : levels_) {
    level.b.setZero();
    level.x.setZero();
  }
}

std::size_t Hierarchy::bytes() const {
  std::size_t total = work_.bytes();
  for (const Level& level : levels_) {
    total += level.matrix->bytes() + level.b.bytes() + level.x.bytes();
    if (level.transfer) total += level.transfer->bytes();
    if (level.pre) total += level.pre->bytes();
    if (level.post && level.post != level.pre) total += level.post->bytes();
  }
  return total;
}

}  // namespace RegionMG::Details
