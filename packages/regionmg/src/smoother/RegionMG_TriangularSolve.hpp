#ifndef REGIONMG_TRIANGULARSOLVE_HPP
#define REGIONMG_TRIANGULARSOLVE_HPP

#include "RegionMG_LevelParts.hpp"
#include "RegionMG_Pipeline.hpp"
#include "RegionMG_StencilMatrix.hpp"

/// What point Gauss-Seidel, line Gauss-Seidel and ILU share. Each is a triangular solve whose tasks
/// are whole pencils or slabs: a task subtracts what the other tasks contribute, which vectorises,
/// and then solves within its own. They differ in that last step only.
namespace RegionMG::Details {

/// Walks tasks (j, k) so that a solve gives the result of the natural order, while the plane
/// before stays in cache. It takes bands of j + skew k in turn, and each band plane by plane; the
/// skew keeps task (j + 1, k - 1) ahead of (j, k). So a plane of a band needs only that plane of
/// the band before, and threads that take a band each follow one another a plane apart.
///
/// The walk includes j = ny and k = nz, for work that trails by one task and one plane.
class TaskOrder {
 public:
  KOKKOS_INLINE_FUNCTION TaskOrder(int ny, int nz, int band, int skew = 1)
      : ny_(ny), nz_(nz), band_(band), skew_(skew) {}

  KOKKOS_INLINE_FUNCTION int bands() const { return (ny_ + skew_ * nz_) / band_ + 1; }

  /// Calls solve(task, ahead) for each task of a job, after all that it depends on, and
  /// finish(task) once its neighbours are solved too. Tasks are numbered k * ny + j, and
  /// task + ahead is due `lead` steps later. A job is a band, unless it is the only one.
  template <class Solve, class Finish>
  KOKKOS_FORCEINLINE_FUNCTION void run(const Job& job, bool forward, int lead, const Solve& solve,
                                       const Finish& finish) const {
    const int last = ny_ * nz_ - 1;
    const int planeLag = nz_ > 1 ? 1 : 0;
    const int end = (job.parts > 1 ? job.part + 1 : bands()) * band_;
    TaskOrder now = *this;
    now.startBand(job.part * band_);
    TaskOrder soon = now;
    for (int step = 0; step < lead; ++step) soon.advance();
    for (int plane = -1; now.low_ < end && now.k_ <= nz_; now.advance(), soon.advance()) {
      if (now.k_ != plane) {
        plane = now.k_;
        job.publish(plane);
        job.await(-1, plane + 1);
      }
      const int task = now.k_ * ny_ + now.j_;
      const int ahead = soon.k_ * ny_ + soon.j_ - task;
      if (now.j_ < ny_ && now.k_ < nz_)
        solve(forward ? task : last - task, forward ? ahead : -ahead);
      const int k = now.k_ - planeLag;
      if (now.j_ == 0 || k < 0 || k == nz_) continue;
      const int done = k * ny_ + now.j_ - 1;
      finish(forward ? done : last - done);
    }
    job.publish(Job::finished);
  }

 private:
  KOKKOS_INLINE_FUNCTION void startBand(int low) {
    low_ = low;
    k_ = low > ny_ ? (low - ny_ + skew_ - 1) / skew_ : 0;
    j_ = low - skew_ * k_;
  }

  KOKKOS_INLINE_FUNCTION void advance() {
    if (++j_ <= ny_ && j_ + skew_ * k_ < low_ + band_) return;
    if (++k_ > nz_ || skew_ * k_ >= low_ + band_) return startBand(low_ + band_);
    j_ = low_ > skew_ * k_ ? low_ - skew_ * k_ : 0;
  }

  int ny_;
  int nz_;
  int band_;
  int skew_;
  int low_ = 0;
  int j_ = 0;
  int k_ = 0;
};

/// The order in which each pencil of a box is a task.
KOKKOS_INLINE_FUNCTION TaskOrder pencilOrder(const Box& box, const Job& job, int skew = 1) {
  return {box.extent[1], box.extent[2], job.width, skew};
}

/// The jobs for that order in the boxes flagged in `active`, each with room for the given number of
/// pencils of all equations, and padding around them.
Pipeline pipelineOfPencils(const StencilMatrix& A, const std::vector<char>& active,
                           int scratchPencils, int skew = 1);

/// Smooths the inside of some boxes, and leaves their fixed sites alone. Going backward is the
/// adjoint of going forward.
class BoxSolver {
 public:
  BoxSolver() = default;
  BoxSolver(const BoxSolver&) = delete;
  BoxSolver& operator=(const BoxSolver&) = delete;
  virtual ~BoxSolver() = default;

  /// `work` is a region vector.
  virtual void sweep(const StencilMatrix& A, const ConstValues& b, const Values& x,
                     const Values& work, Direction direction) const = 0;

  /// A forward sweep from x = 0 that also leaves r = b - A x in its boxes, while their
  /// coefficients are in cache. r may be b.
  virtual void sweepFromZero(const StencilMatrix& A, const ConstValues& b, const Values& x,
                             const Values& r) const = 0;

  virtual std::size_t bytes() const = 0;
  virtual double repeatedBytes() const { return 0; }
};

/// One flag per position.
std::vector<char> flagSites(const Grid& grid, const std::vector<Site>& sites);

}  // namespace RegionMG::Details

#endif
