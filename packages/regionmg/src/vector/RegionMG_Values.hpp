#ifndef REGIONMG_VALUES_HPP
#define REGIONMG_VALUES_HPP

#include "RegionMG_Array.hpp"
#include "RegionMG_Precision.hpp"

namespace RegionMG::Details {

/// A device array of floats or doubles, whichever was chosen at run time. Copies share storage.
class Values {
 public:
  Values() = default;

  /// Zeros.
  Values(std::size_t size, std::size_t elementBytes);

  /// Host values, rounded to the element type.
  Values(const std::vector<double>& host, std::size_t elementBytes);

  /// Undefined entries.
  static Values unset(std::size_t size, std::size_t elementBytes);

  /// Device memory that somebody else owns.
  template <class T>
  static Values wrap(const T* data, std::size_t size) {
    Values values;
    values.storage_ = Array<char>(reinterpret_cast<char*>(const_cast<T*>(data)), size * sizeof(T));
    values.elementBytes_ = sizeof(T);
    return values;
  }

  template <class T>
  T* as() const {
    return reinterpret_cast<T*>(storage_.data());
  }

  std::size_t size() const { return storage_.size() / elementBytes_; }
  std::size_t elementBytes() const { return elementBytes_; }
  std::size_t bytes() const { return storage_.size(); }
  const Array<char>& storage() const { return storage_; }

  /// Some entries, in the same storage.
  Values part(std::size_t first, std::size_t size) const;

  /// As many entries of an equal or shorter type, in the same storage. They are undefined.
  Values retyped(std::size_t elementBytes) const;

  std::vector<double> toHost() const;
  void setZero() const;
  void assign(const Values& other) const;

 private:
  Array<char> storage_;
  std::size_t elementBytes_ = sizeof(double);
};

/// Work space of the type of the vectors at hand, which starts as zeros. That for floats beside a
/// matrix of doubles is made when it is first needed.
class Scratch {
 public:
  Scratch() = default;
  Scratch(std::size_t size, std::size_t elementBytes) : usual_(size, elementBytes) {}

  const Values& like(const Values& vector) const {
    if (vector.elementBytes() == usual_.elementBytes()) return usual_;
    if (other_.size() != usual_.size()) other_ = Values(usual_.size(), vector.elementBytes());
    return other_;
  }
  std::size_t bytes() const { return usual_.bytes() + other_.bytes(); }

 private:
  Values usual_;
  mutable Values other_;
};

/// Calls f with typed pointers to both arrays.
template <class F>
void withBoth(const Values& a, const Values& b, const F& f) {
  withType(a.elementBytes(), [&](auto first) {
    withType(b.elementBytes(),
             [&](auto second) { f(a.as<decltype(first)>(), b.as<decltype(second)>()); });
  });
}

/// y = keep y + scale w x, entry by entry. y is not read when keep is zero.
void scaleAndAdd(const Values& y, double keep, double scale, const Values& w, const Values& x);

/// y += scale x
void add(const Values& y, const Values& x, double scale = 1);

/// y = M x for a square, row-major M; all are doubles.
void multiplyDense(const Values& y, const Values& M, const Values& x);

/// Fills x with fixed pseudo-random numbers in [-1, 1) where w is not zero, and zero elsewhere.
void fillRandom(const Values& x, const Values& w, unsigned seed);

/// y[at[i]] = x[i], or with `accumulate` y[at[i]] += x[i]. The places are distinct.
void scatter(const Values& y, const Array<int>& at, const Values& x, bool accumulate);

/// y[i] = x[at[i]]
void gather(const Values& y, const Values& x, const Array<int>& at);

}  // namespace RegionMG::Details

#endif
