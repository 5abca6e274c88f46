#include "RegionMG_Multigrid.hpp"

#include <cmath>
#include <iomanip>
#include <iostream>
#include <set>
#include <utility>

#include "RegionMG_Conversion.hpp"
#include "RegionMG_FindStructure.hpp"
#include "RegionMG_GridDimensions.hpp"
#include "RegionMG_KrylovSteps.hpp"
#include "RegionMG_Pieces.hpp"
#include "RegionMG_ShareFaces.hpp"
#include "RegionMG_Timer.hpp"

namespace RegionMG::Details {
namespace {

bool isEmptyEverywhere(const Communicator& comm, const Layout& layout) {
  return comm.all(layout.pieces.empty() && layout.unstructured.empty());
}

/// The regions that have a sublist but no nodes. Collective, even if the ranks' lists differ.
std::vector<long long> missingRegions(const Communicator& comm, const Layout& layout,
                                      const Settings& settings) {
  std::set<long long> named = {noNode};
  for (const auto& entry : settings.usual.pre.overrides) named.insert(entry.first);
  for (const auto& level : settings.levels)
    for (const auto& entry : level.second.pre.overrides) named.insert(entry.first);
  std::set<long long> listed;
  for (const Piece& piece : layout.pieces) listed.insert(piece.region);
  for (const Layout::Unstructured& part : layout.unstructured) listed.insert(part.region);
  std::vector<long long> missing;
  for (long long region = comm.least(*named.begin()); region != noNode;
       region = comm.least(*named.upper_bound(region)))
    if (!comm.any(listed.count(region) != 0)) missing.push_back(region);
  return missing;
}

/// Returns a note if it changed anything.
std::string shareSeams(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                       const Settings& settings, Layout& layout) {
  const SetupTimer timer("layout");
  const auto mayShare = [&](int region) {
    return settings.at(1).coarsening.structured.in(region).algorithmIsAuto &&
           settings.maxStructuredLevels > 0;
  };
  const long long faces = shareFaces(comm, nodes, rows, mayShare, layout.pieces);
  if (faces == 0) return {};
  return text("Regions match node for node at ", faces, faces > 1 ? " faces" : " face",
              " of their boxes, so they share a seam there.");
}

/// Applies the parameters that bear on the layout.
Placement placeNodes(const Communicator& comm, const NodeMap& nodes, Layout layout,
                     const Settings& settings) {
  const SetupTimer timer("layout");
  std::vector<Piece> structured;
  for (Piece& piece : layout.pieces) {
    if (settings.at(0).coarsening.structured.in(piece.region).factory &&
        settings.maxStructuredLevels > 0 && settings.equations <= maxEquations) {
      structured.push_back(std::move(piece));
    } else {
      piece.nodes.erase(std::remove(piece.nodes.begin(), piece.nodes.end(), noNode),
                        piece.nodes.end());
      layout.unstructured.push_back({piece.region, std::move(piece.nodes)});
    }
  }
  layout.pieces = std::move(structured);
  return place(comm, nodes, std::move(layout));
}

std::string describeNodes(const Settings& settings) {
  if (settings.equations == 1) return {};
  return text(" A node has ", settings.equations, " unknowns",
              settings.ordering == Ordering::Component ? ", numbered by component." : ".");
}

/// Collective.
long long sparseEntries(const RegionMatrix& A) {
  return A.comm().count(A.U() ? static_cast<long long>(A.U().local().start.back()) : 0);
}

const char* nameOf(Precision precision) {
  return precision == Precision::Mixed ? "mixed" : precision == Precision::Full ? "full" : "single";
}

}  // namespace

bool isLeftToFind(const Communicator& comm, const Layout& layout, const Settings& settings) {
  return isEmptyEverywhere(comm, layout) &&
         comm.all(settings.dimensions.empty() && settings.maxStructuredLevels > 0 &&
                  settings.equations <= maxEquations &&
                  settings.at(0).coarsening.structured.usual.factory);
}

Layout Multigrid::completed(const NodeMap& nodes, const CompositeRows& rows, Layout layout) {
  checkPieces(comm_, layout);
  bool mayShareFaces = true;
  if (isLeftToFind(comm_, layout, settings_)) {
    const SetupTimer timer("finding structure");
    Finding found = findStructure(comm_, nodes, rows);
    layout.pieces = std::move(found.pieces);
    found_ = found.text + describeNodes(settings_);
    mayShareFaces = found.areDisjointBlocks;
  } else if (!settings_.dimensions.empty()) {
    std::vector<Piece> lattice = cutLattice(comm_, nodes, settings_.dimensions);
    if (isEmptyEverywhere(comm_, layout)) layout.pieces = std::move(lattice);
  }
  const std::string shared = mayShareFaces ? shareSeams(comm_, nodes, rows, settings_, layout) : "";
  found_ += found_.empty() || shared.empty() ? shared : ' ' + shared;
  for (const long long region : missingRegions(comm_, layout, settings_))
    settings_.warnings.push_back(
        text("\"region ", region, "\" has no effect here: there is no such region"));
  return layout;
}

Multigrid::Multigrid(const Communicator& comm, const NodeMap& nodes, const CompositeRows& rows,
                     Layout layout, std::vector<std::vector<double>> modes, Settings settings)
    : comm_(comm),
      settings_(std::move(settings)),
      placement_(placeNodes(comm, nodes, completed(nodes, rows, std::move(layout)), settings_)),
      psi_(comm, placement_),
      modes_(std::move(modes)),
      applyTimer_(makeTimer("apply")) {
  if (comm.rank() == 0 && settings_.verbosity > Verbosity::None)
    for (const std::string& warning : settings_.warnings)
      std::cerr << "RegionMG: warning: " << warning << '\n';
  compute(nodes, rows);
}

void Multigrid::compute(const NodeMap& nodes, const CompositeRows& rows) {
  std::optional<SetupTimer> timer(std::in_place, "conversion");
  Conversion finest = convertForCycle(comm_, nodes, rows, placement_, settings_.precision,
                                      settings_.maybeSymmetric);
  if (!seams_) seams_.emplace(comm_, placement_.grid, finest.matrix->skeleton());
  RowFactors factors(comm_, psi_, finest.matrix->vectorLength(), finest.rowFactors);
  const SystemMatrix::Finest kind = SystemMatrix::judge(comm_, finest);
  std::unique_ptr<SystemMatrix> system;
  if (system_)
    system = std::make_unique<SystemMatrix>(nodes, rows, placement_, *finest.matrix, kind,
                                            finest.scale, finest.shares);
  const long long sparse = sparseEntries(*finest.matrix);
  timer.reset();
  if (hierarchy_ && settings_.reusesCoarseLevels && finest.scale == scale_ &&
      hierarchy_->suits(*finest.matrix)) {
    hierarchy_->replaceFinest(std::move(finest.matrix), settings_.at(0));
  } else {
    NearNullSpace modes = modesInRegionFormat(*finest.matrix);
    hierarchy_ =
        std::make_unique<Hierarchy>(std::move(finest.matrix), *seams_, std::move(modes), settings_);
  }
  finestKind_ = kind;
  system_ = std::move(system);
  shares_.reset();
  if (!system_ && kind == SystemMatrix::Finest::Rounded) shares_ = std::move(finest.shares);
  scale_ = finest.scale;
  checksum_ = finest.checksum;
  rowFactors_ = std::move(factors);
  summarise(comm_.count(static_cast<long long>(rows.start[rows.rows])), sparse);
  if (comm_.rank() == 0 && settings_.verbosity >= Verbosity::Medium)
    std::cout << summary_ << std::flush;
}

NearNullSpace Multigrid::modesInRegionFormat(const RegionMatrix& A) const {
  const std::size_t count = modes_.size();
  const int axes = settings_.coordinateAxes;
  NearNullSpace result{static_cast<int>(count) - axes, axes,
                       std::vector<double>(A.vectorLength() * count)};
  if (count == 0) return result;
  const Values region(A.vectorLength(), sizeof(double));
  for (std::size_t m = 0; m < count; ++m) {
    psi_.load(1, Values(modes_[m], sizeof(double)), region);
    const std::vector<double> host = region.toHost();
    for (std::size_t place = 0; place < host.size(); ++place)
      result.values[place * count + m] = host[place];
  }
  return result;
}

void Multigrid::apply(const ConstValues& x, const Values& y, double alpha, double beta) const {
  const CycleTimer timer(*applyTimer_);
  const std::vector<Level>& levels =
      hierarchy_->levelsFor(realBytes(hierarchy_->matrix(0).precision()));
  const Level& finest = levels.front();
  // Float vectors need the right-hand side near 1, whatever the user's units.
  double unit = 1;
  if (hierarchy_->matrix(0).precision() == Precision::Single) {
    const double size = comm_.max(largest(x));
    if (std::isnormal(size)) unit = std::ldexp(1.0, std::ilogb(size));
  }
  psi_.load(1 / unit, x, finest.b);
  rowFactors_.multiply(finest.b);
  runCycle(levels, settings_.cycle);
  if (!psi_.store(alpha * (scale_ * unit), finest.x, beta, y)) hierarchy_->clearVectors();
}

void Multigrid::prepareSystem(const NodeMap& nodes, const CompositeRows& rows) {
  const SetupTimer timer("system operator");
  const RegionMatrix& A = hierarchy_->matrix(0);
  system_ =
      std::make_unique<SystemMatrix>(nodes, rows, placement_, A, finestKind_, scale_, shares_);
  shares_.reset();
  if (!vectors_) vectors_.emplace(A.vectorLength());
  summary_.hierarchyBytes = bytes();
}

void Multigrid::applySystem(const ConstValues& x, const Values& y, double alpha,
                            double beta) const {
  const Values& p = vectors_->solution;
  if (!std::exchange(solutionIsClean_, true)) p.setZero();
  psi_.load(1, x, p);
  system_->spreadPrimaries(p);
  system_->multiply(p, vectors_->residual);
  psi_.store(alpha / scale_, vectors_->residual, beta, y);
}

CgResult Multigrid::solve(const ConstValues& b, const Values& x, const CgControl& control) const {
  solutionIsClean_ = false;
  return solveByCg({*hierarchy_, settings_.cycle, rowFactors_, *system_, psi_, scale_}, *vectors_,
                   b, x, control);
}

long long Multigrid::bytes() const {
  std::size_t total = hierarchy_->bytes() + placement_.bytes() + psi_.bytes() + seams_->bytes() +
                      rowFactors_.bytes() + (shares_ ? bytesOf(*shares_) : 0);
  for (const std::vector<double>& mode : modes_) total += bytesOf(mode);
  if (system_) total += system_->bytes() + vectors_->bytes();
  return comm_.count(static_cast<long long>(total));
}

void Multigrid::summarise(long long nonzeros, long long sparse) {
  const RegionMatrix& A = hierarchy_->matrix(0);
  summary_ = hierarchy_->summary();
  summary_.levels[0].nonzeros = nonzeros;
  summary_.rows = A.rows();
  summary_.ranks = comm_.size();
  summary_.regions = placement_.regions;
  summary_.structuredFraction = static_cast<double>(A.boxRows()) / static_cast<double>(A.rows());
  for (const LevelSummary& level : summary_.levels) {
    summary_.gridComplexity += static_cast<double>(level.rows) / static_cast<double>(A.rows());
    summary_.operatorComplexity +=
        static_cast<double>(level.nonzeros) / static_cast<double>(nonzeros);
  }
  summary_.hierarchyBytes = bytes();
  summary_.precision = nameOf(A.precision());

  std::vector<std::string> notes;
  if (!found_.empty()) notes.push_back(found_);
  if (A.boxRows() > 0) {
    const StencilMatrix::Format& format = A.stencil().format();
    notes.push_back(text(
        "The boxes hold ", format.symmetric ? "half of a symmetric " : "a full ",
        SlotList(format.shape).size, "-point stencil",
        sparse > 0 ? text("; ", std::setprecision(2), std::min(99.0, 100.0 * sparse / nonzeros),
                          "% of the entries are sparse.")
                   : "."));
  } else if (settings_.equations > maxEquations) {
    notes.push_back(text("Boxes hold at most ", maxEquations, " equations, so none are used."));
  } else if (found_.empty()) {
    notes.emplace_back("No boxes are used: the layout or the parameters rule them out.");
  }
  if (A.precision() != settings_.precision)
    notes.emplace_back("Precision is full: the rows' sizes differ too much for 32 bits.");
  summary_.notes.insert(summary_.notes.begin(), notes.begin(), notes.end());
}

}  // namespace RegionMG::Details
