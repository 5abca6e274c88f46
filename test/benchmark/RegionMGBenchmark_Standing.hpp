#ifndef REGIONMGBENCHMARK_STANDING_HPP
#define REGIONMGBENCHMARK_STANDING_HPP

#include <string>
#include <vector>

// What was measured, as plain numbers, and the statistics of it.

namespace RegionMG::Benchmark {

struct Times {
  double setup = 0;
  double solve = 0;

  double total() const { return setup + solve; }
};

/// What one run shows beside its times.
struct Figures {
  int iterations = 0;
  double reuseSeconds = 0;       ///< A setup for new values; 0 where it is not measured.
  long long heapBytes = 0;       ///< What the setup added to the heap, on all ranks.
  long long hierarchyBytes = 0;  ///< From RegionMG's summary.
  double inBoxes = 0;            ///< Likewise: the share of rows in boxes.
};

enum class Outcome { Converged, Failed, Stopped };

/// One solver's runs on one problem.
struct Result {
  std::string solver;
  bool isPeer = false;
  Outcome outcome = Outcome::Converged;
  Figures figures = {};
  double residual = 0;  ///< The largest of all runs, recomputed with the CrsMatrix.
  Times cold = {};
  std::vector<Times> warm = {};  ///< One for each round that it took part in.

  bool converged() const { return outcome == Outcome::Converged; }

  /// The medians of the warm runs, or else the cold run.
  Times typical() const;
};

/// The median and the range of some numbers.
struct Spread {
  double median = 0;
  double least = 0;
  double most = 0;
};

/// The peer's total over the solver's, round by round. If they shared no round, of the cold runs.
Spread speedOver(const Result& peer, const Result& solver);

struct KernelRate {
  std::string name;
  double bytesPerUnknown = 0;
  double seconds = 0;
  double bytesPerSecond = 0;
  double triadBytesPerSecond = 0;  ///< STREAM's a = b + s c, at 24 bytes an entry.
};

/// All that was measured on one problem, in one process.
struct Standing {
  std::string row;  ///< Its name in the suite, if it has one.
  std::string problem;
  int ranks = 1;
  long long matrixBytes = 0;
  std::vector<std::string> builds = {};  ///< How each side was compiled.
  std::vector<Result> results = {};
  std::vector<KernelRate> kernels = {};

  /// The fastest of the peers that converged and lasted the most rounds, or null.
  const Result* bestPeer() const;

  /// RegionMG under Belos, and on its fast path; null if it was not run.
  const Result* dropIn() const;
  const Result* fastPath() const;
};

}  // namespace RegionMG::Benchmark

#endif
