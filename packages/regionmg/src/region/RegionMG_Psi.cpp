#include "RegionMG_Psi.hpp"

namespace RegionMG::Details {
namespace {

/// Unstructured rows are cut into runs of this length, which threads share out.
constexpr int longestRun = 1024;

std::vector<Placement::Routed> foreignPrimaries(const Placement& placement, int rank) {
  std::vector<Placement::Routed> copies;
  for (const Placement::Routed& copy : placement.routed)
    if (copy.primary && copy.node.rank != rank) copies.push_back(copy);
  return copies;
}

Plan planForeignRows(const Communicator& comm, const Placement& placement) {
  std::vector<Ref> wanted;
  for (const auto& copy : foreignPrimaries(placement, comm.rank())) wanted.push_back(copy.node);
  return {comm, wanted};
}

/// Sorts runs by their length: a loop over a short one costs more than an index for each entry.
class CopyList {
 public:
  void add(const Run& run) {
    constexpr int shortestRun = 6;
    if (run.count >= shortestRun) return runs_.push_back(run);
    for (int i = 0; i < run.count; ++i)
      singles_.push_back({run.position + i, run.index + i * run.stride});
  }

  void add(const std::vector<Run>& runs) {
    for (const Run& run : runs) add(run);
  }

  /// One run per equation for each run of nodes.
  void addEquations(const std::vector<Run>& nodeRuns, const Placement& placement) {
    const int n = placement.equations;
    singles_.reserve(2 * n * nodeRuns.size());
    for (const Run& run : nodeRuns)
      for (int c = 0; c < n; ++c)
        add({c * placement.grid.positions() + run.position, run.index * n + c, run.count,
             run.stride * n});
  }

  Psi::Copies uploaded() const { return {upload(runs_), upload(singles_)}; }

 private:
  std::vector<Run> runs_;
  std::vector<Psi::Single> singles_;
};

void addNodeRows(std::vector<Run>& runs, int position, int node, int equations) {
  for (int c = 0; c < equations; ++c) {
    if (!runs.empty() && runs.back().count == longestRun) {
      runs.push_back({position + c, node * equations + c, 1, 1});
    } else {
      addToRuns(runs, position + c, node * equations + c);
    }
  }
}

template <class Y, class X>
void loadKernel(const Run* runs, std::size_t count, double scale, const X* from, Y* to) {
  Kokkos::parallel_for(
      "RMG::load", Range(0, count), KOKKOS_LAMBDA(int r) {
        const Run run = runs[r];
        const X* x = from + run.index;
        Y* y = to + run.position;
        if (run.stride == 1) {
          REGIONMG_SIMD
          for (int i = 0; i < run.count; ++i) y[i] = static_cast<Y>(scale * x[i]);
        } else {
          for (int i = 0; i < run.count; ++i) y[i] = static_cast<Y>(scale * x[i * run.stride]);
        }
      });
}

template <class Y, class X>
int storeKernel(const Run* runs, std::size_t count, double alpha, const X* from, double beta,
                Y* to) {
  int total = 0;
  Kokkos::parallel_reduce(
      "RMG::store", Range(0, count),
      KOKKOS_LAMBDA(int r, int& faulty) {
        const Run run = runs[r];
        const X* x = from + run.position;
        Y* y = to + run.index;
        if (run.stride == 1 && beta == 0) {
          REGIONMG_SIMD
          for (int i = 0; i < run.count; ++i) y[i] = static_cast<Y>(alpha * x[i]);
        } else {
          for (int i = 0; i < run.count; ++i) {
            Y& target = y[i * run.stride];
            target = static_cast<Y>(alpha * x[i] + (beta == 0 ? 0 : beta * target));
          }
        }
        int found = 0;
        for (int i = 0; i < run.count; ++i) found |= x[i] * 0 != 0 ? 1 : 0;
        faulty += found;
      },
      total);
  return total;
}

template <class Y, class X>
void loadKernel(const Psi::Single* singles, std::size_t count, double scale, const X* from, Y* to) {
  Kokkos::parallel_for(
      "RMG::load", Range(0, count), KOKKOS_LAMBDA(int s) {
        to[singles[s].position] = static_cast<Y>(scale * from[singles[s].index]);
      });
}

template <class Y, class X>
int storeKernel(const Psi::Single* singles, std::size_t count, double alpha, const X* from,
                double beta, Y* to) {
  int total = 0;
  Kokkos::parallel_reduce(
      "RMG::store", Range(0, count),
      KOKKOS_LAMBDA(int s, int& faulty) {
        const X x = from[singles[s].position];
        Y& target = to[singles[s].index];
        target = static_cast<Y>(alpha * x + (beta == 0 ? 0 : beta * target));
        faulty |= x * 0 != 0 ? 1 : 0;
      },
      total);
  return total;
}

void loadCopies(const Psi::Copies& copies, double scale, const ConstValues& from,
                const Values& to) {
  const auto load = [&](const auto& list) {
    if (list.size() == 0) return;
    withBoth(to, from,
             [&](auto* y, const auto* x) { loadKernel(list.data(), list.size(), scale, x, y); });
  };
  load(copies.runs);
  load(copies.singles);
}

bool storeCopies(const Psi::Copies& copies, double alpha, const ConstValues& from, double beta,
                 const Values& to) {
  int faulty = 0;
  const auto store = [&](const auto& list) {
    if (list.size() == 0) return;
    withBoth(to, from, [&](auto* y, const auto* x) {
      faulty += storeKernel(list.data(), list.size(), alpha, x, beta, y);
    });
  };
  store(copies.runs);
  store(copies.singles);
  return faulty == 0;
}

}  // namespace

Psi::Psi(const Communicator& comm, const Placement& placement)
    : Psi(planForeignRows(comm, placement), placement) {}

Psi::Psi(const Plan& plan, const Placement& placement)
    : channel_(plan, placement.equations, sizeof(double)) {
  const int n = placement.equations;
  CopyList own;
  own.addEquations(placement.runs, placement);
  std::vector<Run> rowRuns;
  int position = placement.grid.vectorLength(n);
  for (const int node : placement.unstructured) {
    addNodeRows(rowRuns, position, node, n);
    position += n;
  }
  own.add(rowRuns);
  own_ = own.uploaded();

  const auto foreign = foreignPrimaries(placement, plan.channel().comm().rank());
  std::vector<Run> nodeRuns;
  for (std::size_t item = 0; item < foreign.size(); ++item)
    addToRuns(nodeRuns, foreign[plan.order()[item]].position, static_cast<int>(item));
  CopyList asked;
  asked.addEquations(nodeRuns, placement);
  asked_ = asked.uploaded();

  rowRuns.clear();
  for (std::size_t item = 0; item < plan.served().size(); ++item)
    addNodeRows(rowRuns, static_cast<int>(item) * n, plan.served()[item].index, n);
  CopyList served;
  served.add(rowRuns);
  served_ = served.uploaded();
}

void Psi::load(double scale, const ConstValues& composite, const Values& region) const {
  loadCopies(served_, scale, composite, channel_.served());
  channel_.toAskers();
  loadCopies(asked_, 1, channel_.asked(), region);
  loadCopies(own_, scale, composite, region);
}

bool Psi::store(double alpha, const ConstValues& region, double beta,
                const Values& composite) const {
  const bool foreignFinite = storeCopies(asked_, 1, region, 0, channel_.asked());
  channel_.toServers();
  storeCopies(served_, alpha, channel_.served(), beta, composite);
  return storeCopies(own_, alpha, region, beta, composite) && foreignFinite;
}

std::size_t Psi::bytes() const {
  std::size_t total = channel_.bytes();
  for (const Copies* copies : {&own_, &asked_, &served_})
    total += bytesOf(copies->runs) + bytesOf(copies->singles);
  return total;
}

}  // namespace RegionMG::Details
