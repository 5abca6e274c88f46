#ifndef REGIONMGBENCHMARK_HYPREHANDLE_HPP
#define REGIONMGBENCHMARK_HYPREHANDLE_HPP

#include <HYPRE_utilities.h>

#include <array>

namespace RegionMG::Benchmark {

/// An index in hypre's own integers.
inline std::array<HYPRE_Int, 3> cornerOf(const std::array<int, 3>& at) {
  return {at[0], at[1], at[2]};
}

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
