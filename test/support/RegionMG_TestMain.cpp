// The main of every test executable that runs under MPI.

#include <gtest/gtest.h>
#include <mpi.h>

#include <Tpetra_Core.hpp>
#include <cstdio>

namespace {

/// Prints the failures of the ranks that are otherwise silent, and fails a test on every rank
/// when it failed on one.
class RankListener : public testing::EmptyTestEventListener {
 public:
  explicit RankListener(int rank) : rank_(rank) {}

  void OnTestPartResult(const testing::TestPartResult& result) override {
    if (rank_ == 0 || !result.failed() || echoing_) return;
    std::fprintf(stderr, "[ rank %3d ] %s:%d: Failure\n%s\n", rank_,
                 result.file_name() != nullptr ? result.file_name() : "unknown file",
                 result.line_number(), result.message());
  }

  void OnTestEnd(const testing::TestInfo& test) override {
    const int failedHere = test.result()->Failed() ? 1 : 0;
    int failedRanks = 0;
    MPI_Allreduce(&failedHere, &failedRanks, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    if (failedRanks == 0 || failedHere == 1) return;
    echoing_ = true;
    ADD_FAILURE() << "failed on " << failedRanks << " other rank(s)";
    echoing_ = false;
  }

 private:
  int rank_;
  bool echoing_ = false;
};

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const Tpetra::ScopeGuard scope(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  testing::TestEventListeners& listeners = testing::UnitTest::GetInstance()->listeners();
  if (rank != 0) delete listeners.Release(listeners.default_result_printer());
  // The last listener hears of a test's end first, so the printer sees the combined verdict.
  listeners.Append(new RankListener(rank));
  return RUN_ALL_TESTS();
}
