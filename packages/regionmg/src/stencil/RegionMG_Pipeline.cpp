#include "RegionMG_Pipeline.hpp"

#include <algorithm>
#include <thread>

namespace RegionMG::Details {
namespace {

using HostSpace = Kokkos::DefaultHostExecutionSpace;

/// The members of a team are what Kokkos promises to run at the same time.
using Teams = Kokkos::TeamPolicy<HostSpace>;

}  // namespace

Target& target() {
  static Target current{HostSpace().concurrency(), !runsOnHost};
  return current;
}

int hostPieces(std::size_t rows) {
  return static_cast<int>(
      std::clamp<std::size_t>(rows / target().leastShared, 1, target().threads));
}

void onHostThreads(const char* label, int count, void (*f)(const void*, int), const void* data) {
  if (count == 0) return;
  std::atomic<int> next{0};
  const auto work = [&](const auto& /*thread*/) {
    for (int piece = next++; piece < count; piece = next++) f(data, piece);
  };
  const int team = Pipeline::sideBySide();
  if (count == 1 || team == 1) return work(0);
  Kokkos::parallel_for(label, Teams(HostSpace().concurrency() / team, team), work);
}

void Progress::await(int least) const {
  // The thread that is waited for may share this one's core.
  constexpr int patience = 2000;
  for (int looks = 0; step.load(std::memory_order_acquire) < least;)
    looks < patience ? static_cast<void>(++looks) : std::this_thread::yield();
}

Pipeline::Pipeline(const std::vector<Task>& tasks) {
  constexpr std::ptrdiff_t floatsPerCacheLine = 16;
  std::vector<Job> jobs;
  for (std::size_t t = 0; t < tasks.size(); ++t)
    for (int part = 0; part < tasks[t].parts; ++part) {
      jobs.push_back({tasks[t].box, static_cast<int>(t), part, tasks[t].parts, tasks[t].width,
                      static_cast<std::ptrdiff_t>(scratchSize_), nullptr});
      scratchSize_ += (tasks[t].scratch / floatsPerCacheLine + 1) * floatsPerCacheLine;
    }
  progress_ = std::vector<Progress>(jobs.size());
  for (std::size_t job = 0; job < jobs.size(); ++job) jobs[job].progress = &progress_[job];
  jobs_ = upload(jobs);
}

int Pipeline::threadsFor(long long rows, long long allRows) {
  // Many small boxes keep the threads busy without being cut.
  if (!runsOnHost || 4 * rows * target().threads <= allRows) return 1;
  return hostPieces(rows);
}

int Pipeline::sideBySide() {
  if (HostSpace().concurrency() == 1) return 1;
  const auto nothing = [](const Teams::member_type& /*member*/) {};
  return Teams(1, 1).team_size_max(nothing, Kokkos::ParallelForTag());
}

}  // namespace RegionMG::Details
