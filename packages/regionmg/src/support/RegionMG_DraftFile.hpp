#ifndef REGIONMG_DRAFTFILE_HPP
#define REGIONMG_DRAFTFILE_HPP

#include <string>

namespace RegionMG::Details {

/// The absolute path at which writing to `path` arrives, through any symbolic links. The file need
/// not exist. Throws InputError.
std::string targetOf(const std::string& path);

/// A temporary name beside an output file, so that the output appears whole or not at all. The
/// caller creates the draft under that name. Without commit() it is removed with this object.
class DraftFile {
 public:
  /// Throws InputError.
  explicit DraftFile(const std::string& path);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  const std::string& name() const { return name_; }

  /// Puts the draft in the output's place, with the permissions of the file that it replaces.
  /// Throws InputError.
  void commit();

  /// Removes the draft that the process is writing; of several at once, the oldest. It is safe to
  /// call from a signal handler.
  static void removeCurrent() noexcept;

 private:
  std::string path_;
  std::string target_;
  std::string name_;
  bool isCurrent_ = false;
};

}  // namespace RegionMG::Details

#endif
