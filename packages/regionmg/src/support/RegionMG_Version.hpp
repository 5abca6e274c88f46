#ifndef REGIONMG_VERSION_HPP
#define REGIONMG_VERSION_HPP

// The release of RegionMG. Version.cmake reads these three numbers, so they are set here only.
#define REGIONMG_VERSION_MAJOR 0
#define REGIONMG_VERSION_MINOR 1
#define REGIONMG_VERSION_PATCH 0

/// One number for comparisons: release 1.2.3 would be 10203.
#define REGIONMG_VERSION \
  (REGIONMG_VERSION_MAJOR * 10000 + REGIONMG_VERSION_MINOR * 100 + REGIONMG_VERSION_PATCH)

#endif
