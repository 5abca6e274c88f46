// Checks the version macros against the argument, which is the version of the CMake package.

#include <RegionMG_Version.hpp>
#include <string>

#if REGIONMG_VERSION < 100
#error "the first release was 0.1.0"
#endif

int main(int argc, char** argv) {
  const std::string version = std::to_string(REGIONMG_VERSION_MAJOR) + '.' +
                              std::to_string(REGIONMG_VERSION_MINOR) + '.' +
                              std::to_string(REGIONMG_VERSION_PATCH);
  return argc == 2 && version == argv[1] ? 0 : 1;
}
