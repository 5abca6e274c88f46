#ifndef REGIONMG_TRIANGULARSOLVE_HPP
#define REGIONMG_TRIANGULARSOLVE_HPP

#include "RegionMG_StencilMatrix.hpp"

/// What point Gauss-Seidel, line Gauss-Seidel and ILU share. Each is a triangular solve whose tasks
/// are whole grid lines: a task subtracts what the other lines contribute, which vectorises, and
/// then solves within its own. They differ in that last step only.
namespace RegionMG::Details {

enum class Direction { Forward, Backward };

/// Walks tasks (j, k) so that a solve gives the result of the natural order, while the plane
/// before stays in cache. It takes bands of j + k in turn, and each band plane by plane; the skew
/// keeps task (j + 1, k - 1) ahead of (j, k).
///
/// The walk includes j = ny and k = nz, for work that trails by one task and one plane.
class TaskOrder {
 public:
  KOKKOS_INLINE_FUNCTION TaskOrder(int ny, int nz, std::size_t bytesPerTask) : ny_(ny), nz_(nz) {
    constexpr std::size_t cacheBytes = 128 * 1024;
    constexpr int narrowest = 8;
    const int fitting = static_cast<int>(cacheBytes / bytesPerTask);
    band_ = nz_ == 1 || fitting >= ny_ ? ny_ + nz_ + 1 : fitting > narrowest ? fitting : narrowest;
  }

  /// Calls solve(task, ahead) for each task, after all that it depends on, and finish(task) once
  /// its neighbours are solved too. Tasks are numbered k * ny + j, and task + ahead is due `lead`
  /// steps later.
  template <class Solve, class Finish>
  KOKKOS_FORCEINLINE_FUNCTION void run(bool forward, int lead, const Solve& solve,
                                       const Finish& finish) const {
    const int last = ny_ * nz_ - 1;
    const int planeLag = nz_ > 1 ? 1 : 0;
    TaskOrder now = *this;
    TaskOrder soon = *this;
    for (int step = 0; step < lead; ++step) soon.advance();
    for (; now.low_ <= ny_ + nz_; now.advance(), soon.advance()) {
      const int task = now.k_ * ny_ + now.j_;
      const int ahead = soon.k_ * ny_ + soon.j_ - task;
      if (now.j_ < ny_ && now.k_ < nz_)
        solve(forward ? task : last - task, forward ? ahead : -ahead);
      const int k = now.k_ - planeLag;
      if (now.j_ == 0 || k < 0 || k == nz_) continue;
      const int done = k * ny_ + now.j_ - 1;
      finish(forward ? done : last - done);
    }
  }

 private:
  KOKKOS_INLINE_FUNCTION void advance() {
    if (++j_ <= ny_ && j_ + k_ < low_ + band_) return;
    if (++k_ > nz_ || k_ >= low_ + band_) {
      low_ += band_;
      k_ = low_ > ny_ ? low_ - ny_ : 0;
    }
    j_ = low_ > k_ ? low_ - k_ : 0;
  }

  int ny_;
  int nz_;
  int band_;
  int low_ = 0;
  int j_ = 0;
  int k_ = 0;
};

/// The order in which each storage line of a box is a task.
template <class Coef, class Real>
KOKKOS_INLINE_FUNCTION TaskOrder lineOrder(const StencilView<Coef, Real>& A, const Box& box) {
  const std::size_t n = A.equations;
  const std::size_t bytesPerNode =
      n * n * ((A.storedSlots + 1) * sizeof(Coef) + sizeof(Real)) + 3 * n * sizeof(Real);
  return {box.extent[1], box.extent[2], bytesPerNode * box.pitch};
}

/// One box of a solver, and where its work space starts.
struct BoxTask {
  int box;
  std::ptrdiff_t scratch;
};

/// Smooths the inside of some boxes, and leaves their fixed sites alone. Going backward is the
/// adjoint of going forward.
class BoxSolver {
 public:
  BoxSolver() = default;
  BoxSolver(const BoxSolver&) = delete;
  BoxSolver& operator=(const BoxSolver&) = delete;
  virtual ~BoxSolver() = default;

  /// `work` is a region vector.
  virtual void sweep(const StencilMatrix& A, const Values& b, const Values& x, const Values& work,
                     Direction direction) const = 0;

  /// A forward sweep from x = 0 that also leaves r = b - A x in its boxes, while their
  /// coefficients are in cache. r may be b.
  virtual void sweepFromZero(const StencilMatrix& A, const Values& b, const Values& x,
                             const Values& r) const = 0;

  virtual std::size_t bytes() const = 0;
};

/// One flag per position.
inline std::vector<char> flagSites(const Grid& grid, const std::vector<Site>& sites) {
  std::vector<char> flags(grid.vectorLength(1));
  for (const Site& site : sites) flags[grid.positionOf(site)] = 1;
  return flags;
}

}  // namespace RegionMG::Details

#endif
