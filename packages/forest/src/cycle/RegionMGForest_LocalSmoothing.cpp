#include "RegionMGForest_LocalSmoothing.hpp"

#include <cmath>

#include "RegionMG_Text.hpp"
#include "RegionMG_Timer.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

/// y[to[i]] = keep y[to[i]] + scale x[from[i]]; y is not read when keep is zero.
template <class Y, class X>
void moveKernel(Y* y, const Array<int>& places, double keep, double scale, const X* x,
                const int* from) {
  const int* to = places.data();
  Kokkos::parallel_for(
      "RMG::move", Range(0, places.size()), KOKKOS_LAMBDA(int i) {
        y[to[i]] = static_cast<Y>((keep == 0 ? 0 : keep * y[to[i]]) + scale * x[from[i]]);
      });
}

Array<int> entriesOf(const std::vector<int>& nodes, int components) {
  std::vector<int> entries;
  entries.reserve(nodes.size() * components);
  for (const int node : nodes)
    for (int c = 0; c < components; ++c) entries.push_back(node * components + c);
  return upload(entries);
}

/// A power of two that brings a residual into the range of floats, from its sum of magnitudes.
double scaleFor(const Communicator& comm, const ConstValues& residual) {
  constexpr std::size_t block = runsOnHost ? 4096 : 1;
  const double* x = residual.as<double>();
  const std::size_t size = residual.size();
  double total = 0;
  Kokkos::parallel_reduce(
      "RMG::magnitude", Range(0, (size + block - 1) / block),
      KOKKOS_LAMBDA(std::size_t b, double& all) {
        const std::size_t end = (b + 1) * block < size ? (b + 1) * block : size;
        double sum = 0;
        REGIONMG_SIMD_SUM(sum)
        for (std::size_t i = b * block; i < end; ++i) sum += x[i] < 0 ? -x[i] : x[i];
        all += sum;
      },
      total);
  total = comm.sum(total);
  return std::isnormal(total) ? std::ldexp(1.0, -std::ilogb(total)) : 1;
}

FamilyBatches batchesOf(const Families& families, int perCell, std::size_t elementBytes) {
  const int lanes = lanesFor(elementBytes);
  const int count = static_cast<int>(families.start.size()) - 1;
  Batches::Builder parents{lanes, perCell, 0};
  std::vector<int> start;
  std::vector<std::uint16_t> places(families.place.size());
  for (int family = 0; family < count; ++family) {
    parents.add(&families.parents[static_cast<std::size_t>(family) * perCell], nullptr);
    if (family % lanes == 0) start.push_back(families.start[family]);
    for (int e = families.start[family]; e < families.start[family + 1]; ++e)
      places[e] = static_cast<std::uint16_t>(families.place[e] * lanes + family % lanes);
  }
  start.push_back(families.start.back());
  return {Batches(parents, elementBytes), upload(start), upload(places), upload(families.node)};
}

}  // namespace

/// The leaves' residual during a cycle.
struct LocalSmoothing::Input {
  const double* residual = nullptr;
  double scale = 1;
};

/// The rows of the leaves that belong to a level.
struct LocalSmoothing::Share {
  Array<int> rows;
  Array<int> entries;

  void load(const Input& input, const Values& b) const {
    withType(b.elementBytes(), [&](auto real) {
      moveKernel(b.as<decltype(real)>(), entries, 0, input.scale, input.residual, rows.data());
    });
  }
};

namespace {

class FamilyTransfer final : public LevelTransfer {
 public:
  FamilyTransfer(std::shared_ptr<const MatrixFree> fine, std::shared_ptr<const MatrixFree> coarse,
                 FamilyBatches families, std::shared_ptr<const LocalSmoothing::Share> share,
                 std::shared_ptr<const LocalSmoothing::Input> input)
      : fine_(std::move(fine)),
        coarse_(std::move(coarse)),
        families_(std::move(families)),
        share_(std::move(share)),
        input_(std::move(input)) {}

  /// At the unknowns that the finer level lacks, the residual is still the leaves' own.
  void restrictTo(const Values& r, const Values& coarse) const override {
    coarse.setZero();
    share_->load(*input_, coarse);
    fine_->exchange().spread(r, r);
    transfer(fine_->element(), families_, false, coarse, r);
    coarse_->exchange().addBack(coarse, coarse);
  }

  void prolongAndAdd(const Values& coarse, const Values& x) const override {
    coarse_->exchange().spread(coarse, coarse);
    x.part(fine_->owned(), x.size() - fine_->owned()).setZero();
    transfer(fine_->element(), families_, true, coarse, x);
    fine_->exchange().addBack(x, x);
  }

  std::size_t bytes() const override {
    return families_.parents.bytes() + bytesOf(families_.start) + bytesOf(families_.place) +
           bytesOf(families_.node);
  }

 private:
  std::shared_ptr<const MatrixFree> fine_;
  std::shared_ptr<const MatrixFree> coarse_;
  FamilyBatches families_;
  std::shared_ptr<const LocalSmoothing::Share> share_;  ///< Of the coarse level.
  std::shared_ptr<const LocalSmoothing::Input> input_;
};

}  // namespace

LocalSmoothing::LocalSmoothing(const Form& form, const Space& space, const CycleSettings& settings,
                               double scale, const std::shared_ptr<LevelSmoother>& coarseSolver)
    : comm_(space.leaves.comm()), scale_(scale), input_(std::make_shared<Input>()) {
  const std::size_t bytes = settings.elementBytes;
  std::size_t longest = 0;
  for (const SpaceLevel& level : space.levels)
    longest = std::max(longest, level.nodes.kinds.size() * form.components());
  const Values residual(longest, bytes);
  const Values step(longest, bytes);
  workBytes_ = residual.bytes() + step.bytes();

  std::shared_ptr<const MatrixFree> below;
  for (const SpaceLevel& source : space.levels) {
    std::vector<double> diagonal;
    const auto A = std::make_shared<MatrixFree>(form, source.nodes, bytes, scale, &diagonal);
    const std::string name = text("forest level ", levels_.size());
    Level& level = levels_.emplace_back();
    level.matrix = A;
    level.b = Values(A->length(), bytes);
    level.x = Values(A->length(), bytes);
    level.r = residual.part(0, A->length());
    level.smoothing = makeTimer(name + ": smoothing");
    if (below) {
      level.pre = level.post = std::make_shared<LocalSmoother>(A, source.nodes, std::move(diagonal),
                                                               settings.smoothing, step);
      level.transfer = std::make_shared<FamilyTransfer>(
          A, below, batchesOf(source.families, form.basis().size(), bytes), shares_.back(), input_);
      level.transferring = makeTimer(name + ": transfer");
    } else {
      level.pre = coarseSolver;
    }
    shares_.push_back(
        std::make_shared<Share>(Share{entriesOf(source.leafNodes, form.components()),
                                      entriesOf(source.levelNodes, form.components())}));
    below = A;
  }
  std::reverse(levels_.begin(), levels_.end());
  std::reverse(shares_.begin(), shares_.end());
}

void LocalSmoothing::apply(const ConstValues& x, const Values& y, double alpha, double beta) const {
  *input_ = {x.as<double>(), scaleFor(comm_, x)};
  shares_[0]->load(*input_, levels_[0].b);
  runCycle(levels_, CycleType::V);
  for (std::size_t depth = 0; depth < levels_.size(); ++depth) {
    const Values& correction = levels_[depth].x;
    withType(correction.elementBytes(), [&](auto real) {
      moveKernel(y.as<double>(), shares_[depth]->rows, beta, alpha * scale_ / input_->scale,
                 correction.as<decltype(real)>(), shares_[depth]->entries.data());
    });
  }
}

std::size_t LocalSmoothing::bytes() const {
  std::size_t total = workBytes_;
  for (const Level& level : levels_)
    total += level.matrix->bytes() + level.pre->bytes() + level.b.bytes() + level.x.bytes() +
             (level.transfer ? level.transfer->bytes() : 0);
  for (const auto& share : shares_) total += bytesOf(share->rows) + bytesOf(share->entries);
  return total;
}

ForestSummary LocalSmoothing::summary(const Leaves& leaves, const Form& form,
                                      const Space& space) const {
  ForestSummary summary;
  summary.rows = comm_.count(space.leaves.unfixed) * form.components();
  summary.ranks = comm_.size();
  summary.regions = form.trees().count();
  summary.hierarchyBytes = comm_.count(static_cast<long long>(bytes()));
  summary.cycle = "V";
  summary.precision = levels_[0].x.elementBytes() == sizeof(float) ? "single" : "full";
  summary.cells = leaves.total;
  summary.partition = leaves.partitionModel(comm_.size());
  for (const PartitionModel::Level& level : summary.partition.levels)
    summary.operatorComplexity +=
        static_cast<double>(level.cells) / static_cast<double>(leaves.total);
  for (std::size_t depth = 0; depth < levels_.size(); ++depth) {
    const std::size_t index = levels_.size() - 1 - depth;
    const Nodes& nodes = space.levels[index].nodes;
    LevelSummary& level = summary.levels.emplace_back();
    const auto kinds = nodes.kinds.begin();
    level.rows =
        form.components() * comm_.count(std::count(kinds, kinds + nodes.owned, NodeKind::Free));
    level.ranks = static_cast<int>(comm_.count(nodes.cells.empty() ? 0 : 1));
    level.smoother = levels_[depth].pre->name();
    if (index > 0)
      level.coarsening =
          index == 1 && form.problem().discontinuous ? "to continuous elements" : "to parents";
    summary.gridComplexity += static_cast<double>(level.rows) / std::max(1.0, 1.0 * summary.rows);
  }
  return summary;
}

}  // namespace RegionMG::Details::Adaptive
