#include "RegionMGDriver_Room.hpp"

#include <algorithm>
#include <fstream>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"
#include "RegionMGDriver_Sources.hpp"
#include "RegionMGDriver_Text.hpp"

namespace RegionMG::Driver {
namespace {

// The least that setup takes at its peak, beside the matrix. The first two are fitted to Laplace
// problems cut into thousands of regions.
constexpr double bytesPerBox = 5500;        // Its stencils' and transfers' records, on every level
constexpr double bytesPerSeamCopy = 850;    // For each further copy of a row on a shared seam
constexpr double matricesForAlgebraic = 3;  // In units of the CrsMatrix of the rows in no box

/// The most memory that this process has held, or zero where the system does not say.
double peakBytes() {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:" && status >> kibibytes) break;
  return 1024 * kibibytes;
}

}  // namespace

void requireRoomForSetup(const System& system, const Comm& comm) {
  const int equations = equationsOf(system);
  double counts[4] = {static_cast<double>(localValuesOf(*system.b).size()),
                      static_cast<double>(system.layout.boxes().size()), 0, 0};
  auto& [rows, boxes, inBoxes, unstructured] = counts;
  for (const auto& box : system.layout.boxes())
    inBoxes += equations * static_cast<double>(std::count_if(
                               box.nodes.begin(), box.nodes.end(), [](GlobalOrdinal node) {
                                 return node != RegionLayout<GlobalOrdinal>::noNode;
                               }));
  for (const auto& region : system.layout.unstructured())
    unstructured += equations * static_cast<double>(region.nodes.size());
  MPI_Allreduce(MPI_IN_PLACE, counts, 4, MPI_DOUBLE, MPI_SUM, rawComm(comm));

  // Without a layout, setup may still find lattices.
  const bool allAlgebraic = wordIn(system.parameters, "structured: algorithm") == "none";
  const double algebraicShare = allAlgebraic ? 1 : std::min(unstructured / rows, 1.0);
  const double algebraic =
      matricesForAlgebraic * algebraicShare * static_cast<double>(bytesOf(*system.A)) / equations;
  const double seams =
      allAlgebraic ? 0 : bytesPerBox * boxes + bytesPerSeamCopy * std::max(inBoxes - rows, 0.0);
  const bool seamsCostMost = seams > algebraic;
  requireMemory(
      (algebraic + seams) / comm.getSize(), memoryOfRank(comm),
      seamsCostMost ? formatted("the setup of %.0f boxes and their seams", boxes)
                    : formatted("the algebraic setup of %.0f rows", algebraicShare * rows),
      seamsCostMost ? "use fewer regions or more machines" : "use a smaller size or more machines",
      comm);
}

MemoryForecast::MemoryForecast(const Comm& comm)
    : available_(memoryOfRank(comm)), peakBefore_(peakBytes()) {}

void MemoryForecast::requireRoom(double growth, const std::string& what, const Comm& comm) const {
  requireMemory(growth * (peakBytes() - peakBefore_), available_, what,
                "ask for fewer cycles or use more machines", comm);
}

}  // namespace RegionMG::Driver
