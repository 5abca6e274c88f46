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

/// Returns whether any box wanted more. Collective.
bool keepToPoints(const Communicator& comm, Survey& survey) {
  bool wanted = false;
  for (BoxSurvey& box : survey.boxes) {
    wanted = wanted || box.wantsLines || box.wantsIlu;
    box.wantsLines = box.wantsIlu = false;
  }
  return comm.any(wanted);
}

LevelPlan withLines(LevelPlan plan, const Survey& survey) {
  for (const BoxSurvey& box : survey.boxes) {
    plan.strongAxes.push_back(box.strongAxis);
    plan.wantsIlu.push_back(box.wantsIlu ? 1 : 0);
    plan.wantsLines.push_back(box.wantsLines ? 1 : 0);
  }
  return plan;
}

void addSmoothers(Level& level, const RegionMatrix& A, const LevelSettings& settings,
                  const LevelPlan& plan) {
  const SetupTimer timer("smoothers");
  level.pre = makeSmoother(A, settings.pre, plan);
  const bool same = settings.pre.usual == settings.post.usual &&
                    settings.pre.overrides == settings.post.overrides;
  level.post = same ? level.pre : makeSmoother(A, settings.post, plan);
}

}  // namespace

Hierarchy::Hierarchy(std::unique_ptr<RegionMatrix> finest, const SeamGraph& seams,
                     NearNullSpace modes, const Settings& settings) {
  Coarsener coarsener(seams, std::move(modes));
  bool jumps = false;
  bool pointsOnly = false;
  bool worthRevisiting = false;
  for (std::unique_ptr<RegionMatrix> next = std::move(finest); next;) {
    const int depth = static_cast<int>(levels_.size());
    Level& level = levels_.emplace_back();
    RegionMatrix& A = *matrices_.emplace_back(std::move(next));
    level.matrix = matrices_.back();
    const bool last = A.rows() <= settings.coarseMaxSize || depth + 1 >= settings.maxLevels;

    Survey survey(A);
    if (depth == 0) pointsOnly = survey.prefersPoints();
    if (pointsOnly && keepToPoints(A.comm(), survey) && depth == 0)
      summary_.notes.emplace_back(
          "Lines and ILU would not pay: many nodes lie on seams, and the anisotropy is mild.");
    if (depth == 0) jumps = settings.cycle == CycleType::Auto && survey.hasJumps();
    LevelPlan plan = withLines({}, survey);
    CoarseLevel coarse;
    if (!last) {
      const SetupTimer timer("coarsening");
      CoarseningSettings how = settings.at(depth + 1).coarsening;
      how.allowBoxes = depth + 1 < settings.maxStructuredLevels;
      const LevelSettings& own = settings.at(depth);
      const auto& smoothers = own.pre.usual.type == "none" ? own.post : own.pre;
      coarse = coarsener.coarsen(
          A, {depth, survey, lineAxes(A, smoothers, plan), smoothers.usual.type == "auto"}, how);
      plan = withLines(std::move(coarse.plan), survey);
    }
    for (const std::string& note : coarse.notes)
      if (std::count(summary_.notes.begin(), summary_.notes.end(), note) == 0)
        summary_.notes.push_back(note);
    next = std::move(coarse.matrix);
    level.transfer = std::move(coarse.transfer);
    if (next) {
      addSmoothers(level, A, chooseEffort(settings, jumps, !worthRevisiting), plan);
    } else {
      addCoarseSolver(level, settings, plan, !last);
    }
    if (depth == 0) {
      finestPlan_ = plan;
      finestUnknowns_ = A.skeleton().unknowns().count;
    }
    worthRevisiting = coarse.worthRevisiting;
    summarise(level, coarse.method);
    A.finishSetup();
    level.smoothing = makeTimer(text("apply: level ", depth, next ? " smoothing" : " solve"));
    if (next) level.transferring = makeTimer(text("apply: level ", depth, " transfer"));
  }
  addVectors();
  describeCycle(settings.cycle, jumps);
}

// Coarse grids stop resolving coefficients that jump, and aggregates resolve little, so a V cycle
// loses something on each such level. More work wins that back, and costs little on a level that
// is far smaller than the one above. A second visit doubles the messages of all levels below, so
// there are few.
LevelSettings Hierarchy::chooseEffort(const Settings& settings, bool jumps, bool plain) {
  // Under lines the levels shrink slowly and their sweeps are dear, so one second visit is enough.
  const std::vector<char>& wanted = finestPlan_.wantsLines;
  const bool lines = jumps && matrix(0).comm().any(std::count(wanted.begin(), wanted.end(), 1) > 0);
  const int mostRevisited = lines ? 1 : 3;
  constexpr long long leastShrinking = 3;
  constexpr long long cheap = 32;
  constexpr long long veryCheap = 256;
  const int depth = static_cast<int>(levels_.size()) - 1;
  Level& level = levels_.back();
  const RegionMatrix& A = *matrices_.back();
  LevelSettings chosen = settings.at(depth);
  if (settings.cycle == CycleType::W) level.visits = 2;
  if (settings.cycle != CycleType::Auto || depth < 2 || plain || (!jumps && A.sparse() == nullptr))
    return chosen;

  const auto revisited = std::count_if(levels_.begin(), levels_.end(),
                                       [](const Level& other) { return other.visits > 1; });
  if (revisited < mostRevisited && leastShrinking * A.rows() <= matrices_[depth - 1]->rows())
    level.visits = 2;
  const long long shrunk = matrices_[0]->rows() / A.rows();
  if (jumps && !lines && A.boxRows() > 0)
    chosen.pre.usual.sweeps = chosen.post.usual.sweeps = shrunk >= veryCheap ? 4
                                                         : shrunk >= cheap   ? 2
                                                                             : 1;
  return chosen;
}

void Hierarchy::describeCycle(CycleType type, bool jumps) {
  summary_.cycle = type == CycleType::W ? "W" : type == CycleType::F ? "F" : "V";
  std::vector<std::size_t> revisited;
  for (std::size_t depth = 0; depth < levels_.size(); ++depth)
    if (type == CycleType::Auto && levels_[depth].visits > 1) revisited.push_back(depth);
  if (!revisited.empty())
    summary_.notes.push_back(text("The cycle visits ", revisited.size() > 1 ? "levels " : "level ",
                                  joined(revisited, ", "), " twice: that is cheap, and ",
                                  jumps ? "the coefficients jump." : "helps sparse rows."));
}

bool Hierarchy::suits(const RegionMatrix& finest) const {
  const RegionMatrix& old = matrix(0);
  return finest.comm().all(levels_.size() > 1 && finest.precision() == old.precision() &&
                           finest.stencil().format().symmetric ==
                               old.stencil().format().symmetric &&
                           finest.skeleton().unknowns().count == finestUnknowns_);
}

void Hierarchy::replaceFinest(std::unique_ptr<RegionMatrix> finest, const LevelSettings& settings) {
  Level renewed;
  addSmoothers(renewed, *finest, settings, finestPlan_);
  finest->finishSetup();
  dynamic_cast<Transfer&>(*levels_[0].transfer).rebind(*finest);
  matrices_[0] = std::move(finest);
  for (Level* level : {levels_.data(), singleLevels_.data()}) {
    level->pre = renewed.pre;
    level->post = renewed.post;
    level->matrix = matrices_[0];
  }
}

void Hierarchy::addCoarseSolver(Level& level, const Settings& settings, const LevelPlan& plan,
                                bool stalled) {
  const SetupTimer timer("coarse solver");
  const RegionMatrix& A = *matrices_.back();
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
  level.pre = level.post = makeSmoother(A, {coarse, {}}, plan);
}

void Hierarchy::summarise(const Level& level, const std::string& coarsening) {
  const RegionMatrix& A = *matrices_.back();
  const auto nameOf = [](const auto& smoother) { return smoother ? smoother->name() : "none"; };
  const bool one = level.pre == level.post || level.isCoarsest();
  summary_.levels.push_back(
      {A.rows(), levels_.size() > 1 ? countNonzeros(A) : 0, A.comm().count(A.grid().boxCount()),
       static_cast<int>(A.comm().count(A.localRows() > 0 ? 1 : 0)),
       one ? nameOf(level.pre) : text("pre: ", nameOf(level.pre), "; post: ", nameOf(level.post)),
       coarsening});
}

void Hierarchy::addVectors() {
  int longest = 0;
  for (const auto& A : matrices_) longest = std::max(longest, A->vectorLength());
  work_ = Values(longest, realBytes(matrices_[0]->precision()));
  for (std::size_t depth = 0; depth < levels_.size(); ++depth) {
    Level& level = levels_[depth];
    level.b = matrix(depth).makeVector();
    level.x = matrix(depth).makeVector();
    level.r = work_.part(0, level.b.size());
  }
  singleLevels_ = levels_;
  for (Level& level : singleLevels_)
    for (Values* vector : {&level.b, &level.x, &level.r}) *vector = vector->retyped(sizeof(float));
}

const std::vector<Level>& Hierarchy::levelsFor(std::size_t elementBytes) const {
  if (bytesInUse_ != 0 && bytesInUse_ != elementBytes) clearVectors();
  bytesInUse_ = elementBytes;
  return elementBytes == sizeof(float) ? singleLevels_ : levels_;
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
