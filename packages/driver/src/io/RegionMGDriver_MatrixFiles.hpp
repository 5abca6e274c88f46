#ifndef REGIONMGDRIVER_MATRIXFILES_HPP
#define REGIONMGDRIVER_MATRIXFILES_HPP

#include <optional>
#include <string>

#include "RegionMGDriver_System.hpp"

// Matrix Market files on any number of ranks. Rank 0 does the input and output, a batch at a
// time. All calls are collective and throw InputError.

namespace RegionMG::Driver {

struct MatrixRequest {
  std::string matrix;
  std::string rhs;  ///< Without one, b is A times randomVector.
  std::optional<Lattice> grid;
  int equations = 1;
};

/// Ranks get whole nodes, and with a grid whole layers where there are enough of them.
System readSystem(const MatrixRequest& request, const RCP<const Comm>& comm);

/// Both write 17 digits, which read back exactly.
void writeMatrix(const std::string& path, const Matrix& A, const Comm& comm);
void writeVector(const std::string& path, const Vector& x, const Comm& comm);

}  // namespace RegionMG::Driver

#endif
