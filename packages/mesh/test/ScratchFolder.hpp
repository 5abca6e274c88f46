#ifndef REGIONMG_MESH_SCRATCHFOLDER_HPP
#define REGIONMG_MESH_SCRATCHFOLDER_HPP

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

#include "TestMeshes.hpp"

namespace RegionMG::Test {

/// A test with an empty folder that all ranks know.
class ScratchFolder : public testing::Test {
 protected:
  ScratchFolder()
      : folder_(testing::TempDir() + "regionmg-mesh-" + std::to_string(gatherAll({getpid()})[0])) {
    onFirstRank([&] { std::filesystem::create_directories(folder_); });
  }
  ~ScratchFolder() override {
    onFirstRank([&] { std::filesystem::remove_all(folder_); });
  }

  std::string path(const std::string& name) const { return folder_ + "/" + name; }

  static void onFirstRank(const std::function<void()>& work) {
    world()->barrier();
    if (world()->getRank() == 0) work();
    world()->barrier();
  }

  static std::string contentsOf(const std::string& file) {
    std::ifstream in(file, std::ios::binary);
    return {std::istreambuf_iterator<char>(in), {}};
  }

  std::string save(const std::string& name, const std::string& contents) const {
    onFirstRank([&] { std::ofstream(path(name), std::ios::binary) << contents; });
    return path(name);
  }

 private:
  std::string folder_;
};

}  // namespace RegionMG::Test

#endif
