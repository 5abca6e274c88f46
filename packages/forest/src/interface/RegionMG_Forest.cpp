#include "RegionMG_Forest.hpp"

#include <climits>
#include <cmath>

#include "RegionMGForest_Octrees.hpp"
#include "RegionMG_Text.hpp"

namespace RegionMG {
namespace {

using namespace Details;
using namespace Details::Adaptive;

/// Indicators this close count as equal, so that rounding does not choose among cells that are
/// images of each other, and the mesh does not depend on the number of ranks.
constexpr double tie = 1e-4;

std::shared_ptr<const Leaves> leavesOf(const Octrees& octrees, const Communicator& comm,
                                       const std::shared_ptr<const Trees>& trees) {
  const auto leaves = std::make_shared<Leaves>(Leaves{comm, trees, {}, {}});
  octrees.describe(*leaves);
  int deepest = 0;
  for (const Cell& cell : leaves->cells) deepest = std::max(deepest, cell.level);
  leaves->levels = static_cast<int>(comm.max(deepest)) + 1;
  return leaves;
}

/// The largest number that `wanted` values reach. Doubles that are not negative are ordered like
/// their bits, so it is found bit by bit.
double threshold(const Communicator& comm, const std::vector<double>& values, long long wanted) {
  double found = 0;
  std::uint64_t bits = 0;
  for (std::uint64_t bit = 1ULL << 62U; bit >= 1ULL << 28U; bit /= 2) {
    const std::uint64_t more = bits | bit;
    double candidate = 0;
    std::memcpy(&candidate, &more, sizeof candidate);
    const auto reaches = [&](double value) { return value >= candidate; };
    if (comm.count(std::count_if(values.begin(), values.end(), reaches)) < wanted) continue;
    bits = more;
    found = candidate;
  }
  return found;
}

}  // namespace

Forest::Forest(const CoarseMesh& mesh, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  if (comm.is_null()) throw InputError("the communicator is a null pointer");
  const Communicator own(*comm);
  std::shared_ptr<const Trees> trees;
  std::string fault;
  try {
    trees = std::make_shared<const Trees>(mesh);
  } catch (const InputError& error) {
    fault = error.what();
  }
  own.throwIfAny(fault);
  std::uint64_t print = mesh.dimension;
  for (const auto& cell : mesh.cells)
    for (int c = 0; c < 1 << mesh.dimension; ++c) print = print * 0x9e3779b97f4a7c15ULL + cell[c];
  const auto mine = static_cast<long long>(print / 2);
  if (own.any(own.least(mine) != mine))
    throw InputError("the ranks have different coarse meshes; each needs the whole one");
  octrees_ = Octrees::make(mesh, *comm);
  leaves_ = leavesOf(*octrees_, own, trees);
}

Forest::Forest(Forest&&) noexcept = default;
Forest& Forest::operator=(Forest&&) noexcept = default;
Forest::~Forest() = default;

int Forest::dimension() const { return leaves_->trees->dimension(); }
int Forest::levels() const { return leaves_->levels; }
long long Forest::globalCells() const { return leaves_->total; }
int Forest::localCells() const { return static_cast<int>(leaves_->cells.size()); }

ForestCell Forest::cell(int index) const {
  if (index < 0 || index >= localCells())
    throw InputError(text("there is no cell ", index, "; this rank has ", localCells()));
  const Cell& leaf = leaves_->cells[index];
  static const std::vector<Point> locals = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0},
                                            {1, 1, 0}, {0, 0, 1}, {1, 0, 1},
                                            {0, 1, 1}, {1, 1, 1}, {0.5, 0.5, 0.5}};
  std::vector<Metric> metrics;
  leaves_->trees->geometry().at(leaf, locals, metrics);
  ForestCell result{leaf.corner.tree, leaf.level, metrics.back().position, {}};
  for (int c = 0; c < 1 << dimension(); ++c) result.corners[c] = metrics[c].position;
  return result;
}

void Forest::refine(const std::function<bool(const ForestCell&)>& marker) {
  leaves_->comm.throwIfAny(marker ? "" : "the marker is an empty function");
  std::vector<char> marks(localCells());
  for (int index = 0; index < localCells(); ++index) marks[index] = marker(cell(index)) ? 1 : 0;
  refineMarked(marks);
}

void Forest::refineUniformly(int times) {
  if (times < 0) throw InputError(text("a forest cannot be refined ", times, " times"));
  for (int time = 0; time < times; ++time) refineMarked(std::vector<char>(localCells(), 1));
}

void Forest::refineLargest(const std::vector<double>& indicators, double fraction) {
  const Communicator& comm = leaves_->comm;
  std::string fault;
  for (const double value : indicators)
    if (!(value >= 0 && std::isfinite(value)))
      fault = text("an indicator is ", value, "; all must be finite, and none negative");
  if (static_cast<int>(indicators.size()) != localCells())
    fault = text("there are ", indicators.size(), " indicators for ", localCells(), " local cells");
  if (!(fraction >= 0 && fraction <= 1))
    fault = text("the fraction to refine is ", fraction, "; it must be from 0 to 1");
  comm.throwIfAny(fault);

  const auto wanted = std::llround(std::ceil(fraction * static_cast<double>(globalCells())));
  if (wanted == 0) return;
  const double least = (1 - tie) * threshold(comm, indicators, wanted);
  std::vector<char> marks(localCells());
  for (int index = 0; index < localCells(); ++index)
    marks[index] = indicators[index] >= least ? 1 : 0;
  refineMarked(marks);
}

void Forest::refineMarked(const std::vector<char>& marks) {
  const int deepest = Octrees::deepestLevel(dimension());
  std::string fault;
  long long cells = 0;
  for (int index = 0; index < localCells(); ++index) {
    cells += marks[index] != 0 ? 1 << dimension() : 1;
    if (marks[index] != 0 && leaves_->cells[index].level == deepest)
      fault = text("a cell of level ", deepest, " is marked, but there is no deeper level");
  }
  if (cells > INT_MAX / 2)
    fault = "a rank would have more cells than it can number; use more ranks";
  leaves_->comm.throwIfAny(fault);
  octrees_->refine(marks);
  leaves_ = leavesOf(*octrees_, leaves_->comm, leaves_->trees);
}

PartitionModel Forest::partitionModel(int ranks) const {
  if (ranks < 1) throw InputError(text("a partition needs at least one rank, not ", ranks));
  return leaves_->partitionModel(ranks);
}

}  // namespace RegionMG
