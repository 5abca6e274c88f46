// All kernels are instantiated here, so that they share their sweeps.

#include "RegionMGForest_BoxKernel.hpp"
#include "RegionMGForest_FaceKernel.hpp"
#include "RegionMGForest_TransferKernel.hpp"

namespace RegionMG::Details::Adaptive {

void subtractBoxes(const Element& element, const Batches& boxes, const ConstValues& x,
                   const Values& r) {
  withTile(element, x, [&](auto tile) {
    using S = decltype(tile);
    boxKernel<S>(boxes, x.as<typename S::T>(), r.as<typename S::T>());
  });
}

void subtractCells(const Element& element, const Batches& cells, const ConstValues& x,
                   const Values& r) {
  withTile(element, x, [&](auto tile) {
    using S = decltype(tile);
    const auto kernel = element.components == 1 ? cellKernel<S, 1> : cellKernel<S, S::dimension>;
    kernel(S::rounded(element.line), cells, x.as<typename S::T>(), r.as<typename S::T>());
  });
}

void subtractFaces(const Element& element, const Batches& faces, const ConstValues& x,
                   const Values& r) {
  withTile(element, x, [&](auto tile) {
    using S = decltype(tile);
    const auto kernel = element.components == 1 ? faceKernel<S, 1> : faceKernel<S, S::dimension>;
    kernel(S::rounded(element.line), faces, x.as<typename S::T>(), r.as<typename S::T>());
  });
}

void transfer(const Element& element, const FamilyBatches& families, bool upward,
              const Values& coarse, const Values& fine) {
  withTile(element, fine, [&](auto tile) {
    using S = decltype(tile);
    transferKernel<S>(S::rounded(element.line), families, element.components, upward,
                      coarse.as<typename S::T>(), fine.as<typename S::T>());
  });
}

}  // namespace RegionMG::Details::Adaptive
