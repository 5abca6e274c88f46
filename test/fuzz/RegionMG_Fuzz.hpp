#ifndef REGIONMG_FUZZ_HPP
#define REGIONMG_FUZZ_HPP

#include <cstdint>
#include <cstdlib>
#include <string>

#include "RegionMG_Error.hpp"
#include "RegionMG_ScratchFolder.hpp"

namespace RegionMG::Fuzz {

/// Each target defines this. It may throw InputError; any other exception is a finding.
void read(const std::string& bytes);

/// The path of a file that holds the bytes until the next call.
inline std::string saved(const std::string& bytes) {
  static const Test::ScratchFolder scratch;
  // Some file systems flush a file that is overwritten, which takes far longer than reading it.
  std::filesystem::remove(scratch.path("input"));
  return scratch.write("input", bytes);
}

inline void require(bool holds) {
  if (!holds) std::abort();
}

}  // namespace RegionMG::Fuzz

/// Each target is one source file, so this is defined once in it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    RegionMG::Fuzz::read(std::string(data, data + size));
  } catch (const RegionMG::InputError& error) {
    RegionMG::Fuzz::require(*error.what() != 0);
  }
  return 0;
}

#endif
