#include "RegionMG_NetcdfCheck.hpp"

#include <netcdf.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <vector>

#include "RegionMG_Error.hpp"

namespace RegionMG::Details {
namespace {

/// Walks the big-endian header of a classic (version 1), 64-bit offset (2) or 64-bit data (5) file.
/// Sizes are doubles, which a damaged header cannot overflow.
class ClassicHeader {
 public:
  ClassicHeader(std::istream& in, int version, double fileBytes)
      : in_(in),
        countBytes_(version == 5 ? 8 : 4),
        offsetBytes_(version == 1 ? 4 : 8),
        fileBytes_(fileBytes) {}

  /// Where the last variable ends.
  double promisedBytes() {
    double records = integer(countBytes_);
    if (records == std::pow(256.0, countBytes_) - 1) records = 0;  // Still being written
    std::vector<double> dimensions;
    for (std::size_t n = listLength(); n > 0; --n) {
      skip(integer(countBytes_));
      dimensions.push_back(integer(countBytes_));
    }
    skipAttributes();

    double fixedEnd = 0, firstRecordEnd = 0, recordBytes = 0;
    for (std::size_t n = listLength(); n > 0; --n) {
      skip(integer(countBytes_));
      double bytes = 1;
      bool perRecord = false;
      for (std::size_t rank = count(); rank > 0; --rank) {
        const double id = integer(countBytes_);
        if (id >= static_cast<double>(dimensions.size())) damaged();
        const double length = dimensions[static_cast<std::size_t>(id)];
        perRecord = perRecord || length == 0;
        bytes *= std::max(length, 1.0);
      }
      skipAttributes();
      bytes *= typeBytes();
      integer(countBytes_);
      double& end = perRecord ? firstRecordEnd : fixedEnd;
      end = std::max(end, integer(offsetBytes_) + bytes);
      if (perRecord) recordBytes += bytes;
    }
    return std::max(fixedEnd, records > 0 ? firstRecordEnd + (records - 1) * recordBytes : 0);
  }

 private:
  [[noreturn]] static void damaged() { throw InputError("the header is cut short or damaged"); }

  double integer(int bytes) {
    double value = 0;
    for (; bytes > 0; --bytes) value = 256 * value + in_.get();
    if (!in_) damaged();
    return value;
  }

  std::size_t count() {
    const double value = integer(countBytes_);
    if (value > fileBytes_) damaged();
    return static_cast<std::size_t>(value);
  }

  std::size_t listLength() {
    integer(4);
    return count();
  }

  double typeBytes() {
    constexpr std::array<int, 11> sizes = {1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const double type = integer(4);
    if (type < 1 || type > sizes.size()) damaged();
    return sizes[static_cast<int>(type) - 1];
  }

  void skip(double bytes) {
    if (bytes > fileBytes_) damaged();
    in_.seekg((static_cast<std::streamoff>(bytes) + 3) / 4 * 4, std::ios::cur);
  }

  void skipAttributes() {
    for (std::size_t n = listLength(); n > 0; --n) {
      skip(integer(countBytes_));
      const double bytes = typeBytes();
      skip(bytes * integer(countBytes_));
    }
  }

  std::istream& in_;
  int countBytes_;
  int offsetBytes_;
  double fileBytes_;
};

/// HDF5 checks the length itself, but the Exodus library would print a wrong reason for a failure.
void requireCompleteHdf5(const std::string& path) {
  int file = 0;
  const int status = nc_open(path.c_str(), NC_NOWRITE, &file);
  if (status != NC_NOERR)
    throw InputError(std::string("the netCDF-4 file is cut short or damaged (") +
                     nc_strerror(status) + ")");
  nc_close(file);
}

}  // namespace

void requireCompleteNetcdf(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::exists(path, error)) throw InputError("there is no such file");
  if (!std::filesystem::is_regular_file(path, error)) throw InputError("this is not a plain file");
  std::ifstream in(path, std::ios::binary);
  if (!in) throw InputError("the file cannot be opened for reading");
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (size == 0) throw InputError("the file is empty");

  std::string magic(4, '\0');
  in.read(magic.data(), 4);
  if (magic == "\x89HDF") return requireCompleteHdf5(path);
  const int version = static_cast<unsigned char>(magic[3]);
  if (magic.compare(0, 3, "CDF") != 0 || (version != 1 && version != 2 && version != 5))
    throw InputError("this is not an Exodus II file: it does not start as netCDF or HDF5 does");

  const double promised = ClassicHeader(in, version, static_cast<double>(size)).promisedBytes();
  if (promised <= static_cast<double>(size)) return;
  std::ostringstream message;
  message.precision(15);
  message << "the file is cut short: its header promises " << promised << " bytes, but it has "
          << size;
  throw InputError(message.str());
}

}  // namespace RegionMG::Details
