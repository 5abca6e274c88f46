#include "RegionMGDriver_OutputFile.hpp"

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <optional>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMG_DraftFile.hpp"
#include "RegionMG_Error.hpp"

namespace RegionMG::Driver {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannotWrite(const std::string& path, int error) {
  throw InputError("cannot write " + path + ": " + std::strerror(error));
}

/// Devices and pipes can only be written in place.
bool isStream(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(fs::status(path, ignored));
}

/// A file that grows under a temporary name beside its target, and takes its place on commit.
class PendingFile {
 public:
  explicit PendingFile(const std::string& path) : path_(path) {
    std::error_code error;
    if (fs::is_directory(path, error)) cannotWrite(path, EISDIR);
    if (fs::exists(path, error) && access(path.c_str(), W_OK) != 0) cannotWrite(path, errno);
    file_ = isStream(path) ? std::fopen(path.c_str(), "w")
                           : std::fopen(draft_.emplace(path).name().c_str(), "wx");
    if (file_ == nullptr) cannotWrite(path, errno);
  }

  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  ~PendingFile() {
    if (file_ != nullptr) std::fclose(file_);
  }

  /// A failure waits for commit, so that the other ranks can finish sending.
  void append(const std::string& text) {
    if (error_ == 0 && std::fwrite(text.data(), 1, text.size(), file_) != text.size())
      error_ = errno;
  }

  void commit() {
    if (std::fclose(std::exchange(file_, nullptr)) != 0 && error_ == 0) error_ = errno;
    if (error_ != 0) cannotWrite(path_, error_);
    if (draft_) draft_->commit();
  }

 private:
  std::string path_;
  std::optional<Details::DraftFile> draft_;
  std::FILE* file_ = nullptr;
  int error_ = 0;
};

constexpr int chunkTag = 7301;

std::string receiveChunk(int source, MPI_Comm comm) {
  MPI_Status status;
  MPI_Probe(source, chunkTag, comm, &status);
  int length = 0;
  MPI_Get_count(&status, MPI_CHAR, &length);
  std::string chunk(length, '\0');
  MPI_Recv(chunk.data(), length, MPI_CHAR, source, chunkTag, comm, MPI_STATUS_IGNORE);
  return chunk;
}

void removeDraftAndEnd(int signal) {
  Details::DraftFile::removeCurrent();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

bool wouldReplace(const std::string& output, const std::string& other) {
  if (isStream(output)) return false;
  std::error_code error;
  if (fs::exists(output, error)) return fs::equivalent(output, other, error);
  return fs::status(other, error).type() == fs::file_type::not_found &&
         Details::targetOf(output) == Details::targetOf(other);
}

void removeDraftsOnSignals() {
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGXCPU, SIGUSR1, SIGUSR2}) {
    // One that is ignored, as under nohup, or that MPI handles, stays so.
    struct sigaction old {};
    if (sigaction(signal, nullptr, &old) == 0 && old.sa_handler == SIG_DFL)
      std::signal(signal, removeDraftAndEnd);
  }
  // A limit on file size should fail the write, which removes the draft too.
  std::signal(SIGXFSZ, SIG_IGN);
}

void requireWritable(const std::string& path, const Comm& comm) {
  together(comm, [&] {
    if (comm.getRank() != 0 || isStream(path)) return;
    const PendingFile trial(path);
  });
}

void writeInRankOrder(const std::string& path, const Comm& comm,
                      const std::function<std::string()>& nextChunk) {
  std::optional<PendingFile> file;
  together(comm, [&] {
    if (comm.getRank() == 0) file.emplace(path);
  });

  std::string chunk;
  if (file) {
    for (int rank = 0; rank < comm.getSize(); ++rank) {
      do {
        chunk = rank == 0 ? nextChunk() : receiveChunk(rank, rawComm(comm));
        file->append(chunk);
      } while (!chunk.empty());
    }
  } else {
    // Synchronous sends keep the waiting ranks' text from piling up on rank 0.
    do {
      chunk = nextChunk();
      MPI_Ssend(chunk.data(), static_cast<int>(chunk.size()), MPI_CHAR, 0, chunkTag, rawComm(comm));
    } while (!chunk.empty());
  }

  together(comm, [&] {
    if (file) file->commit();
  });
}

void writeText(const std::string& path, const Comm& comm, std::string text) {
  if (comm.getRank() != 0) text.clear();
  writeInRankOrder(path, comm, [&] { return std::exchange(text, {}); });
}

}  // namespace RegionMG::Driver
