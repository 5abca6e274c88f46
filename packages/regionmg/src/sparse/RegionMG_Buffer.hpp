#ifndef REGIONMG_BUFFER_HPP
#define REGIONMG_BUFFER_HPP

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

#include "RegionMG_Array.hpp"

namespace RegionMG::Details {

/// A growing host array of plain numbers. Unlike a std::vector it leaves new elements unset, so
/// that room which is never used is never touched, and it may be read a little past its end.
template <class T>
class Buffer {
 public:
  /// So many elements past the end may be read and written, though they keep no value.
  static constexpr std::size_t slack = 8;

  Buffer() = default;
  explicit Buffer(std::size_t size) { resize(size); }
  Buffer(std::size_t size, T value) { assign(size, value); }
  Buffer(const Buffer& other) { append(other.begin(), other.end()); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { std::free(data_); }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  const T* begin() const { return data_; }
  T* end() { return data_ + size_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  const T& back() const { return data_[size_ - 1]; }

  void reserve(std::size_t size) {
    if (size + slack <= capacity_) return;
    void* grown = std::realloc(data_, (size + slack) * sizeof(T));
    if (grown == nullptr) throw std::bad_alloc();
    data_ = static_cast<T*>(grown);
    capacity_ = size + slack;
    adviseHugePages(data_, capacity_ * sizeof(T));
  }

  /// Makes room for `count` more elements, and returns the first. The size stays as it is.
  T* room(std::size_t count) {
    if (size_ + count + slack > capacity_) reserve(std::max(size_ + count, capacity_ / 2 * 3));
    return end();
  }

  /// Takes in so many elements of that room.
  void advance(std::size_t count) { size_ += count; }

  void resize(std::size_t size) {
    room(size - std::min(size, size_));
    size_ = size;
  }

  void assign(std::size_t size, T value) {
    resize(size);
    std::fill_n(data_, size, value);
  }

  void push_back(T value) {
    *room(1) = value;
    ++size_;
  }

  void append(const T* first, const T* end) {
    std::copy(first, end, room(end - first));
    size_ += end - first;
  }

 private:
  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace RegionMG::Details

#endif
