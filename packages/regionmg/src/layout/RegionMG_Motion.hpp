#ifndef REGIONMG_MOTION_HPP
#define REGIONMG_MOTION_HPP

#include "RegionMG_Composite.hpp"

namespace RegionMG::Details {

/// Turns and moves lattice indices: y[a] = sign[a] x[axis[a]] + shift[a].
struct Motion {
  using Point = std::array<int, 3>;

  Point axis = {0, 1, 2};
  Point sign = {1, 1, 1};
  Point shift = {0, 0, 0};

  bool turns() const { return axis != Point{0, 1, 2} || sign != Point{1, 1, 1}; }

  Point operator()(const Point& x) const {
    Point y{};
    for (int a = 0; a < 3; ++a) y[a] = sign[a] * x[axis[a]] + shift[a];
    return y;
  }

  Span operator()(const Span& span) const {
    Span moved{(*this)(span.lower), (*this)(span.upper)};
    for (int a = 0; a < 3; ++a)
      if (sign[a] < 0) std::swap(moved.lower[a], moved.upper[a]);
    return moved;
  }

  Motion after(const Motion& inner) const {
    Motion both{{}, {}, (*this)(inner.shift)};
    for (int a = 0; a < 3; ++a) {
      both.axis[a] = inner.axis[axis[a]];
      both.sign[a] = sign[a] * inner.sign[axis[a]];
    }
    return both;
  }

  Motion inverse() const {
    Motion back;
    for (int a = 0; a < 3; ++a) {
      back.axis[axis[a]] = a;
      back.sign[axis[a]] = sign[a];
      back.shift[axis[a]] = -sign[a] * shift[a];
    }
    return back;
  }
};

}  // namespace RegionMG::Details

#endif
