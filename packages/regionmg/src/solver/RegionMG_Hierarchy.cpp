#include "RegionMG_Hierarchy.hpp"

#include <utility>

#include "RegionMG_Coarsener.hpp"
#include "RegionMG_CyclePolicy.hpp"
#include "RegionMG_DirectSolver.hpp"
#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {
namespace {

/// An entry that several boxes and U hold parts of counts once in each.
long long countNonzeros(const RegionMatrix& A) {
  const std::size_t sparse = A.U() ? A.U().local().value.size() : 0;
  return A.comm().count(A.stencil().countNonzeros() + static_cast<long long>(sparse));
}

/// Returns whether any box had chosen another smoother. Collective.
bool overruleWithPoints(const Communicator& comm, Survey& survey) {
  bool overruled = false;
  for (BoxSurvey& box : survey.boxes) {
    overruled = overruled || box.choice.smoother != BoxSmoother::Points;
    box.choice.smoother = BoxSmoother::Points;
    box.choice.reason = 0;
  }
  return comm.any(overruled);
}

LevelPlan withBoxSmoothers(LevelPlan plan, const Survey& survey) {
  for (const BoxSurvey& box : survey.boxes) {
    plan.strongAxes.push_back(box.choice.lineAxis);
    plan.wantsIlu.push_back(box.choice.smoother == BoxSmoother::Ilu ? 1 : 0);
    plan.wantsLines.push_back(box.choice.smoother == BoxSmoother::Lines ? 1 : 0);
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
  Decision pointsOnly;
  Decision secondVisit;
  bool worthRevisiting = false;
  for (std::unique_ptr<RegionMatrix> next = std::move(finest); next;) {
    const int depth = static_cast<int>(levels_.size());
    Level& level = levels_.emplace_back();
    RegionMatrix& A = *matrices_.emplace_back(std::move(next));
    level.matrix = matrices_.back();
    const bool last = A.rows() <= settings.coarseMaxSize || depth + 1 >= settings.maxLevels;

    Survey survey(A);
    if (depth == 0) pointsOnly = keepToPointSmoothing(survey.level);
    if (pointsOnly && overruleWithPoints(A.comm(), survey) && depth == 0)
      summary_.notes.push_back(pointsOnly.reason);
    if (depth == 0) jumps = hasJumps(survey.level);
    LevelPlan plan = withBoxSmoothers({}, survey);
    CoarseLevel coarse;
    if (!last) {
      const SetupTimer timer("coarsening");
      CoarseningSettings how = settings.at(depth + 1).coarsening;
      how.allowBoxes = depth + 1 < settings.maxStructuredLevels;
      const LevelSettings& own = settings.at(depth);
      const auto& smoothers = own.pre.usual.type == "none" ? own.post : own.pre;
      coarse = coarsener.coarsen(
          A, {depth, survey, lineAxes(A, smoothers, plan), followsPlan(smoothers.usual)}, how);
      plan = withBoxSmoothers(std::move(coarse.plan), survey);
    }
    for (const std::string& note : coarse.notes)
      if (std::count(summary_.notes.begin(), summary_.notes.end(), note) == 0)
        summary_.notes.push_back(note);
    next = std::move(coarse.matrix);
    level.transfer = std::move(coarse.transfer);
    if (next) {
      const Effort effort = settings.cycle == CycleType::Auto && worthRevisiting
                                ? chooseEffort(measureForCycle(jumps))
                                : Effort();
      if (effort.secondVisit) secondVisit = effort.secondVisit;
      level.visits = effort.secondVisit || settings.cycle == CycleType::W ? 2 : 1;
      LevelSettings own = settings.at(depth);
      if (effort.sweeps) own.pre.usual.sweeps = own.post.usual.sweeps = *effort.sweeps;
      addSmoothers(level, A, own, plan);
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
  summary_.cycle = settings.cycle == CycleType::W   ? "W"
                   : settings.cycle == CycleType::F ? "F"
                                                    : "V";
  if (secondVisit) summary_.notes.push_back(describeSecondVisits(revisitedLevels(), secondVisit));
}

CycleMeasures Hierarchy::measureForCycle(bool jumps) const {
  const RegionMatrix& A = *matrices_.back();
  CycleMeasures level;
  level.depth = static_cast<int>(levels_.size()) - 1;
  level.rows = A.rows();
  level.rowsAbove = matrix(std::max(level.depth - 1, 0)).rows();
  level.finestRows = matrix(0).rows();
  level.revisitedAbove = static_cast<int>(revisitedLevels().size());
  level.hasBoxes = A.boxRows() > 0;
  level.hasSparseEntries = A.sparse() != nullptr;
  level.jumps = jumps;
  const std::vector<char>& lines = finestPlan_.wantsLines;
  level.lines = A.comm().any(std::count(lines.begin(), lines.end(), 1) > 0);
  return level;
}

std::vector<int> Hierarchy::revisitedLevels() const {
  std::vector<int> depths;
  for (std::size_t depth = 0; depth < levels_.size(); ++depth)
    if (levels_[depth].visits > 1) depths.push_back(static_cast<int>(depth));
  return depths;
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
  SmootherSettings coarse = settings.at(static_cast<int>(levels_.size()) - 1).coarse;
  const Decision smoothed = smoothCoarsestLevel(A.rows(), settings.coarseMaxSize, stalled);
  if (coarse.type == "auto" && smoothed) {
    summary_.notes.push_back(smoothed.reason);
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
