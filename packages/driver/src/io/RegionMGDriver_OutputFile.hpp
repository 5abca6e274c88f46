#ifndef REGIONMGDRIVER_OUTPUTFILE_HPP
#define REGIONMGDRIVER_OUTPUTFILE_HPP

#include <functional>
#include <string>

#include "RegionMGDriver_Types.hpp"

namespace RegionMG::Driver {

/// Whether writing the first file would replace the second, which need not exist yet. Devices and
/// pipes are never replaced.
bool wouldReplace(const std::string& output, const std::string& other);

/// From now on, a signal that ends the process first removes the output that it has half written.
void removeDraftsOnSignals();

/// Throws InputError on every rank if rank 0 could not write this file. Changes nothing.
void requireWritable(const std::string& path, const Comm& comm);

/// Writes the text of rank 0, then that of rank 1 and so on. Each rank's nextChunk is called
/// until it returns an empty string. The file appears whole or not at all, and one that exists is
/// kept until then. Collective; throws InputError.
void writeInRankOrder(const std::string& path, const Comm& comm,
                      const std::function<std::string()>& nextChunk);

/// The same for a text that rank 0 holds.
void writeText(const std::string& path, const Comm& comm, std::string text);

}  // namespace RegionMG::Driver

#endif
