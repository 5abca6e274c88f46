# A package may depend only on those above it.
tribits_repository_define_packages(
  RegionMG             packages/regionmg     ST
  RegionMGMesh         packages/mesh         ST
  RegionMGForest       packages/forest       ST
  RegionMGStratimikos  packages/stratimikos  ST
  RegionMGDriver       packages/driver       ST
)
