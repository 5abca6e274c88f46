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

/// One run per equation for each run of nodes.
void addEquations(const std::vector<Run>& nodeRuns, const Placement& placement,
                  std::vector<Run>& runs) {
  const int n = placement.equations;
  for (const Run& run : nodeRuns)
    for (int c = 0; c < n; ++c)
      runs.push_back({c * placement.grid.positions() + run.position, run.index * n + c, run.count,
                      run.stride * n});
}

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

void loadRuns(const Array<Run>& runs, double scale, const ConstValues& from, const Values& to) {
  if (runs.size() == 0) return;
  withBoth(to, from,
           [&](auto* y, const auto* x) { loadKernel(runs.data(), runs.size(), scale, x, y); });
}

bool storeRuns(const Array<Run>& runs, double alpha, const ConstValues& from, double beta,
               const Values& to) {
  if (runs.size() == 0) return true;
  int faulty = 0;
  withBoth(to, from, [&](auto* y, const auto* x) {
    faulty = storeKernel(runs.data(), runs.size(), alpha, x, beta, y);
  });
  return faulty == 0;
}

}  // namespace

Psi::Psi(const Communicator& comm, const Placement& placement)
    : Psi(planForeignRows(comm, placement), placement) {}

Psi::Psi(const Plan& plan, const Placement& placement)
    : channel_(plan, placement.equations, sizeof(double)) {
  const int n = placement.equations;
  std::vector<Run> own;
  addEquations(placement.runs, placement, own);
  int position = placement.grid.vectorLength(n);
  for (const int node : placement.unstructured) {
    addNodeRows(own, position, node, n);
    position += n;
  }
  own_ = upload(own);

  const auto foreign = foreignPrimaries(placement, plan.channel().comm().rank());
  std::vector<Run> nodeRuns;
  for (std::size_t item = 0; item < foreign.size(); ++item)
    addToRuns(nodeRuns, foreign[plan.order()[item]].position, static_cast<int>(item));
  std::vector<Run> asked;
  addEquations(nodeRuns, placement, asked);
  asked_ = upload(asked);

  std::vector<Run> served;
  for (std::size_t item = 0; item < plan.served().size(); ++item)
    addNodeRows(served, static_cast<int>(item) * n, plan.served()[item].index, n);
  served_ = upload(served);
}

void Psi::load(double scale, const ConstValues& composite, const Values& region) const {
  loadRuns(served_, scale, composite, channel_.served());
  channel_.toAskers();
  loadRuns(asked_, 1, channel_.asked(), region);
  loadRuns(own_, scale, composite, region);
}

bool Psi::store(double alpha, const ConstValues& region, double beta,
                const Values& composite) const {
  const bool foreignFinite = storeRuns(asked_, 1, region, 0, channel_.asked());
  channel_.toServers();
  storeRuns(served_, alpha, channel_.served(), beta, composite);
  return storeRuns(own_, alpha, region, beta, composite) && foreignFinite;
}

std::size_t Psi::bytes() const {
  return channel_.bytes() + bytesOf(own_) + bytesOf(asked_) + bytesOf(served_);
}

}  // namespace RegionMG::Details
