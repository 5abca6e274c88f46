#include <cmath>

#include "RegionMGDriver_MatrixMarketParser.hpp"
#include "RegionMG_Fuzz.hpp"

void RegionMG::Fuzz::read(const std::string& bytes) {
  Driver::MatrixMarketParser parser(saved(bytes));
  const Driver::MatrixMarketHeader& header = parser.header();
  std::vector<Driver::Entry> batch;
  double entries = 0;
  for (bool more = true; more;) {
    more = parser.read(batch, 3);
    for (const auto& [row, column, value] : batch) {
      require(row >= 0 && row < header.rows && column >= 0 && column < header.columns);
      require(std::isfinite(value) && ++entries <= header.mostEntries());
    }
  }
}
