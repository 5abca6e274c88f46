#include <utility>

#include "RegionMG_ParameterTable.hpp"

namespace RegionMG::Details {

bool isIgnoredName(const std::string& name) {
  // A prefix, and the endings that go with it between bars.
  static const std::pair<const char*, const char*> families[] = {
      {"",
       "|W cycle start level|coarse grid correction scaling factor|export data|fuse prolongation "
       "and update|half precision|hierarchy label|matvec params|number of vectors|output "
       "filename|parameterlist: syntax|print initial parameters|print unused parameters|problem: "
       "type|restriction: scale nullspace|strength-of-connection: params|synchronize factory "
       "timers|transfer: params|transpose: use implicit|use external multigrid package|use kokkos "
       "refactor|keep data|sa: keep tentative prolongator|"},
      {"aggregation: ",
       "|Dirichlet threshold|allow empty prolongator columns|allow user-specified "
       "singletons|backend|classical algo|classical scheme|coarsening order|coarsening "
       "rate|compute aggregate qualities|deterministic|drop scheme|error on nodes with no on-rank "
       "neighbors|export visualization data|greedy Dirichlet|max agg size|max selected "
       "neighbors|mesh layout|min agg size|mode|number of random vectors|number of spatial "
       "dimensions|number of times to pre or post smooth|ordering|params|penalty "
       "parameters|preserve Dirichlet points|row sum drop tol|type|use interface aggregation|"},
      {"repartition: ",
       "|max imbalance|min rows per thread|node id|node repartition level|params|partitioner|print "
       "partition distribution|rebalance Nullspace|rebalance P and R|remap accept partition|remap "
       "num values|remap parts|start level|target rows per proc|target rows per thread|use map|use "
       "subcommunicators|"},
      {"sa: ",
       "|calculate eigenvalue estimate|eigenvalue estimate num iterations|enforce constraints|max "
       "eigenvalue|use filtered matrix|use rowsumabs diagonal scaling|"},
      {"smoother: ", "|neighborhood type|overlap|post overlap|pre overlap|"},
      {"coarse: ", "|overlap|"},
      {"relaxation: ",
       "|backward mode|check diagonal entries|compact form|container|direction|fix tiny diagonal "
       "entries|inner damping factor|inner sparse-triangular solve|l1 eta|long row "
       "threshold|min diagonal value|mtgs cluster size|outer sweeps|symmetric matrix "
       "structure|zero starting solution|"},
      {"chebyshev: ",
       "|algorithm|assume matrix does not change|compute max residual norm|eigenvalue keep "
       "vectors|eigenvalue normalization frequency|eigenvalue relative tolerance|min diagonal "
       "value|textbook algorithm|use rowsumabs diagonal scaling|zero starting solution|"}};
  static const char* const wholeFamilies[] = {"aggregate qualities: ",
                                              "aggregation: block diagonal",
                                              "aggregation: brick ",
                                              "aggregation: coloring",
                                              "aggregation: distance laplacian",
                                              "aggregation: enable phase ",
                                              "aggregation: match ML ",
                                              "aggregation: output ",
                                              "aggregation: pairwise: ",
                                              "aggregation: phase",
                                              "amgx:",
                                              "debug: ",
                                              "eigen-analysis: ",
                                              "emin: ",
                                              "filtered matrix: ",
                                              "interp: ",
                                              "linedetection: ",
                                              "matrixmatrix: ",
                                              "maxwell1: ",
                                              "nullspace: ",
                                              "pcoarsen: ",
                                              "rap: ",
                                              "refmaxwell: ",
                                              "sa: rowsumabs ",
                                              "semicoarsen: ",
                                              "tentative: ",
                                              "toggle: "};

  for (const char* prefix : wholeFamilies)
    if (name.rfind(prefix, 0) == 0) return true;
  for (const auto& [start, endings] : families) {
    const std::string prefix = start;
    if (name.rfind(prefix, 0) == 0 &&
        std::string(endings).find('|' + name.substr(prefix.size()) + '|') != std::string::npos)
      return true;
  }
  return false;
}

}  // namespace RegionMG::Details
