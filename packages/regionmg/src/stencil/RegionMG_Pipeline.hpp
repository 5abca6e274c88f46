#ifndef REGIONMG_PIPELINE_HPP
#define REGIONMG_PIPELINE_HPP

#include <atomic>
#include <limits>

#include "RegionMG_Array.hpp"
#include "RegionMG_HostThreads.hpp"

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL) || \
    defined(KOKKOS_ENABLE_OPENMPTARGET)
#define REGIONMG_ON_DEVICE
#endif

namespace RegionMG::Details {

/// How far a job has come, on a cache line of its own.
struct alignas(64) Progress {
  std::atomic<int> step{0};

  void await(int least) const;
};

/// One thread's part of an ordered solve in a box. A part waits only for its neighbours.
struct Job {
  static constexpr int finished = std::numeric_limits<int>::max();

  int box;
  int task;  ///< Which of the solver's boxes this is.
  int part;
  int parts;
  int width;               ///< Of each part, in pencils.
  std::ptrdiff_t scratch;  ///< Where its work space starts.
  Progress* progress;

  KOKKOS_FORCEINLINE_FUNCTION void publish([[maybe_unused]] int step) const {
#ifndef REGIONMG_ON_DEVICE
    if (parts > 1) progress->step.store(step, std::memory_order_release);
#endif
  }

  /// Returns once the part on that side (-1 or 1), if there is one, has published the step.
  KOKKOS_FORCEINLINE_FUNCTION void await([[maybe_unused]] int side,
                                         [[maybe_unused]] int step) const {
#ifndef REGIONMG_ON_DEVICE
    if (part + side >= 0 && part + side < parts) progress[side].await(step);
#endif
  }
};

/// The jobs of an ordered solve in some boxes. Threads take them in order, so a job may wait for
/// earlier ones, and for later ones of its box if it has no more than concurrentPieces().
class Pipeline {
 public:
  struct Task {
    int box;
    int parts;
    int width;
    std::ptrdiff_t scratch;  ///< For each part.
  };

  Pipeline() = default;
  explicit Pipeline(const std::vector<Task>& tasks);

  /// The threads that should share a box, given its rows and those of all boxes.
  static int threadsFor(long long rows, long long allRows);

  std::size_t scratchSize() const { return scratchSize_; }

  /// Calls the kernel f(job) for each job.
  template <class F>
  void run(const char* label, const F& f) const {
    const Job* jobs = jobs_.data();
#ifdef REGIONMG_ON_DEVICE
    Kokkos::parallel_for(
        label, Range(0, jobs_.size()), KOKKOS_LAMBDA(int job) { f(jobs[job]); });
#else
    for (Progress& progress : progress_) progress.step.store(0, std::memory_order_relaxed);
    onHostThreads(label, static_cast<int>(jobs_.size()), [&](int job) { f(jobs[job]); });
#endif
  }

  std::size_t bytes() const { return bytesOf(jobs_) + bytesOf(progress_); }

 private:
  Array<Job> jobs_;
  mutable std::vector<Progress> progress_;
  std::size_t scratchSize_ = 0;
};

}  // namespace RegionMG::Details

#endif
