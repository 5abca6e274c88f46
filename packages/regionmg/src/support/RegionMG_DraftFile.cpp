#include "RegionMG_DraftFile.hpp"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <climits>
#include <filesystem>

#include "RegionMG_Error.hpp"

namespace RegionMG::Details {
namespace {

namespace fs = std::filesystem;

/// Linux's own limit, beyond which a chain of links counts as a loop.
constexpr int mostLinks = 40;

// A handler may run on any thread at any time, so the name lies in storage that is never freed.
enum class Slot { Free, Taken, Named };
std::atomic<Slot> slot{Slot::Free};
char currentName[PATH_MAX];

void require(const std::error_code& error, const std::string& path) {
  if (error) throw InputError("cannot write " + path + ": " + error.message());
}

}  // namespace

std::string targetOf(const std::string& path) {
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  require(error, path);
  // weakly_canonical stops at a link to a file that does not exist yet.
  for (int links = 0; fs::is_symlink(target, error); ++links) {
    if (links == mostLinks) require({ELOOP, std::generic_category()}, path);
    target = target.parent_path() / fs::read_symlink(target, error);
    require(error, path);
  }
  target = fs::weakly_canonical(target, error);
  require(error, path);
  return target.string();
}

DraftFile::DraftFile(const std::string& path)
    : path_(path), target_(targetOf(path)), name_(target_ + ".part" + std::to_string(getpid())) {
  Slot expected = Slot::Free;
  isCurrent_ = name_.size() < PATH_MAX && slot.compare_exchange_strong(expected, Slot::Taken);
  if (!isCurrent_) return;
  currentName[name_.copy(currentName, name_.size())] = '\0';
  slot = Slot::Named;
}

DraftFile::~DraftFile() {
  unlink(name_.c_str());
  if (isCurrent_) slot = Slot::Free;
}

void DraftFile::commit() {
  std::error_code error;
  const fs::file_status old = fs::status(target_, error);
  if (fs::exists(old)) fs::permissions(name_, old.permissions(), error);
  fs::rename(name_, target_, error);
  require(error, path_);
}

void DraftFile::removeCurrent() noexcept {
  if (slot == Slot::Named) unlink(currentName);
}

}  // namespace RegionMG::Details
