#ifndef REGIONMGBENCHMARK_HYPREHANDLE_HPP
#define REGIONMGBENCHMARK_HYPREHANDLE_HPP

#include <HYPRE_utilities.h>

namespace RegionMG::Benchmark {

/// Owns an object of hypre's. Its Create function fills out().
template <class Object>
class HypreHandle {
 public:
  explicit HypreHandle(HYPRE_Int (*destroy)(Object)) : destroy_(destroy) {}
  HypreHandle(const HypreHandle&) = delete;
  HypreHandle& operator=(const HypreHandle&) = delete;
  ~HypreHandle() {
    if (object_ != nullptr) destroy_(object_);
  }

  Object* out() { return &object_; }
  operator Object() const { return object_; }

 private:
  Object object_ = nullptr;
  HYPRE_Int (*destroy_)(Object);
};

}  // namespace RegionMG::Benchmark

#endif
