#ifndef VARIANTS_HPP
#define VARIANTS_HPP

#include <functional>

#include "Distributed.hpp"

/// What users do to a tidy lattice problem, and solvers to judge the result by.
namespace RegionMG::Test {

using Where = std::function<bool(const Index3&)>;
using Cuts = std::array<std::vector<int>, 3>;

/// A lattice with a matrix.
Model filledLattice(const Index3& extent, const Coefficients& coefficients = {}, int equations = 1);

/// Finite volumes with Dirichlet faces; k(cell, axis) is the conductivity.
Model diffusion(const Index3& extent, const std::function<double(const Index3&, int)>& k,
                int equations = 1);

/// The second model's nodes and regions follow the first's.
Model concatenated(Model first, const Model& second);

/// Links the first and last layers of the first box.
void wrapAround(Model& model, int axis);

/// Leaves the rows of the first box's chosen nodes a diagonal only. Other rows keep their
/// diagonals, and with `eliminate` lose those columns.
void fixNodes(Model& model, const Where& where, double diagonal, bool eliminate);

/// Whether an index lies on the boundary of a lattice, along the axes that have several layers.
Where boundaryOf(const Index3& extent);

/// Appends a node in no box, linked to the given ones.
void addWell(Model& model, const std::vector<int>& nodes);

void scaleRows(Model& model, const std::function<double(int)>& factorOf);

/// Node n becomes node numbers[n].
void renumber(Model& model, const std::vector<int>& numbers);

/// Cuts the first box before the given layers, and numbers the parts one after another, in an
/// order of its choice if `shuffle` is given. Returns each node's part.
std::vector<int> numberByParts(Model& model, const Cuts& cuts, Random* shuffle = nullptr);

/// The rank of a node, given the number of ranks.
using Owner = std::function<int(int node, int ranks)>;

/// The problem on a map of the test's choice. Columns are stored in descending order.
Distributed distributedBy(const Model& model, const Owner& owner);

/// With no layout and no parameters.
Preconditioner bare(const Distributed& problem);

struct Solution {
  Vector x;
  int iterations;
};

/// Minimises the true residual over the preconditioned Krylov space, so A need not be symmetric.
Solution solveByGcr(const Distributed& problem, const Operator& M, const Vector& b,
                    double tolerance);

}  // namespace RegionMG::Test

#endif
