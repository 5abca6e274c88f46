#include "RegionMG_Pipeline.hpp"

#include <algorithm>
#include <thread>

namespace RegionMG::Details {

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

}  // namespace RegionMG::Details
