#ifndef REGIONMG_VALUES_HPP
#define REGIONMG_VALUES_HPP

#include <type_traits>
#include <utility>

#include "RegionMG_Array.hpp"
#include "RegionMG_Precision.hpp"

namespace RegionMG::Details {

/// Read-only access to a device array of floats or doubles, whichever was chosen at run time.
/// Copies share storage. A function takes its inputs as ConstValues and its outputs as Values, as
/// it would take a Kokkos::View of const T and one of T.
class ConstValues {
 public:
  ConstValues() = default;

  /// Device memory that somebody else owns.
  template <class T>
  static ConstValues wrap(const T* data, std::size_t size) {
    // The cast is safe: only Values writes to the storage, and none can be made from this object.
    return {Array<char>(reinterpret_cast<char*>(const_cast<T*>(data)), size * sizeof(T)),
            sizeof(T)};
  }

  template <class T>
  const T* as() const {
    return reinterpret_cast<const T*>(storage_.data());
  }

  std::size_t size() const { return storage_.size() / elementBytes_; }
  std::size_t elementBytes() const { return elementBytes_; }
  std::size_t bytes() const { return storage_.size(); }

  /// Some entries, in the same storage.
  ConstValues part(std::size_t first, std::size_t size) const;

  std::vector<double> toHost() const;

 private:
  friend class Values;

  ConstValues(Array<char> storage, std::size_t elementBytes)
      : storage_(std::move(storage)), elementBytes_(elementBytes) {}

  Array<char> storage_;
  std::size_t elementBytes_ = sizeof(double);
};

/// The same with write access. It converts to ConstValues, but not the other way.
class Values : public ConstValues {
 public:
  Values() = default;

  /// Zeros.
  Values(std::size_t size, std::size_t elementBytes);

  /// Host values, rounded to the element type.
  Values(const std::vector<double>& host, std::size_t elementBytes);

  /// Undefined entries.
  static Values unset(std::size_t size, std::size_t elementBytes);

  /// Writable device memory that somebody else owns.
  template <class T>
  static Values wrap(T* data, std::size_t size) {
    static_assert(!std::is_const_v<T>, "read-only memory needs ConstValues::wrap");
    return Values(ConstValues::wrap(data, size));
  }

  template <class T>
  T* as() const {
    return reinterpret_cast<T*>(storage_.data());
  }

  const Array<char>& storage() const { return storage_; }

  /// Some entries, in the same storage.
  Values part(std::size_t first, std::size_t size) const;

  /// As many entries of an equal or narrower type, in the same storage. They are undefined.
  Values retyped(std::size_t elementBytes) const;

  void setZero() const;
  void assign(const ConstValues& other) const;

 private:
  explicit Values(ConstValues writable) : ConstValues(std::move(writable)) {}
};

/// Work space with the element type of a given vector. It starts as zeros. Space for a type other
/// than the constructor's is allocated when it is first needed.
class Scratch {
 public:
  Scratch() = default;
  Scratch(std::size_t size, std::size_t elementBytes) : usual_(size, elementBytes) {}

  const Values& like(const ConstValues& vector) const {
    if (vector.elementBytes() == usual_.elementBytes()) return usual_;
    if (other_.size() != usual_.size()) other_ = Values(usual_.size(), vector.elementBytes());
    return other_;
  }
  std::size_t bytes() const { return usual_.bytes() + other_.bytes(); }

 private:
  Values usual_;
  mutable Values other_;
};

/// Calls f with typed pointers to both arrays, each of which is Values or ConstValues.
template <class A, class B, class F>
void withBoth(const A& a, const B& b, const F& f) {
  withType(a.elementBytes(), [&](auto first) {
    withType(b.elementBytes(), [&](auto second) {
      f(a.template as<decltype(first)>(), b.template as<decltype(second)>());
    });
  });
}

/// y = keep y + scale w x, entry by entry. y is not read when keep is zero.
void scaleAndAdd(const Values& y, double keep, double scale, const ConstValues& w,
                 const ConstValues& x);

/// y += scale x
void add(const Values& y, const ConstValues& x, double scale = 1);

/// y = M x for a square, row-major M; all are doubles.
void multiplyDense(const Values& y, const ConstValues& M, const ConstValues& x);

/// Fills x with fixed pseudo-random numbers in [-1, 1) where w is not zero, and zero elsewhere.
void fillRandom(const Values& x, const ConstValues& w, unsigned seed);

/// y[at[i]] = x[i], or with `accumulate` y[at[i]] += x[i]. The places are distinct.
void scatter(const Values& y, const Array<int>& at, const ConstValues& x, bool accumulate);

/// y[i] = x[at[i]]
void gather(const Values& y, const ConstValues& x, const Array<int>& at);

}  // namespace RegionMG::Details

#endif
