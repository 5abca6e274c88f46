#ifndef REGIONMG_PACK_HPP
#define REGIONMG_PACK_HPP

#include <cstring>
#include <type_traits>
#include <utility>

#include "RegionMG_Simd.hpp"

#if (defined(__clang__) || __GNUC__ >= 9) && !defined(__CUDACC__) && !defined(__HIPCC__)
#define REGIONMG_HAVE_PACKS
#endif

/// Short vectors for the stencil kernels. These gather every second entry, shift lanes, keep sums
/// in registers across loops and prefetch as they go, none of which compilers do for plain loops. A
/// pack of one is a number, which is what devices and other compilers get.
namespace RegionMG::Details {

#ifndef REGIONMG_HAVE_PACKS
constexpr int packWidth = 1;
#elif defined(__AVX512F__)
constexpr int packWidth = 8;
#elif defined(__AVX__)
constexpr int packWidth = 4;
#else
constexpr int packWidth = 2;
#endif

/// `packWidth` doubles fill a register. A pack of floats is twice as wide, up to the padding of a
/// pencil.
template <class T>
constexpr int widthOf = sizeof(T) == sizeof(float) && (packWidth == 2 || packWidth == 4)
                            ? 2 * packWidth
                            : packWidth;

template <class T, int Width>
struct PackType;

template <class T>
struct PackType<T, 1> {
  using Type = T;
};

template <class T, int Width>
using Pack = typename PackType<T, Width>::Type;

template <int Width>
struct Lanes;

template <>
struct Lanes<1> {
  template <class To, int Step, class From>
  KOKKOS_FORCEINLINE_FUNCTION static To load(const From* from) {
    return static_cast<To>(*from);
  }
  template <class To, class From>
  KOKKOS_FORCEINLINE_FUNCTION static void store(To* to, From value, int /*count*/) {
    *to = static_cast<To>(value);
  }
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION static T at(T value, int /*lane*/) {
    return value;
  }
  template <int Half, class T>
  KOKKOS_FORCEINLINE_FUNCTION static T interleave(T a, T b) {
    return Half == 0 ? a : b;
  }
  template <int Shift, class T>
  KOKKOS_FORCEINLINE_FUNCTION static T window(T a, T b) {
    return Shift == 0 ? a : b;
  }
};

#ifdef REGIONMG_HAVE_PACKS

template <class T, int Width>
struct PackType {
  using Type [[gnu::vector_size(Width * sizeof(T))]] = T;
};

template <int Width>
struct Lanes {
  /// from[0], from[Step], ... It may read the entries between, and one more.
  template <class To, int Step, class From>
  KOKKOS_FORCEINLINE_FUNCTION static Pack<To, Width> load(const From* from) {
    Pack<From, Width> pack{};
    if constexpr (Step <= 2) std::memcpy(&pack, from, sizeof pack);
    if constexpr (Step == 2) {
      Pack<From, Width> rest;
      std::memcpy(&rest, from + Width, sizeof rest);
      pack = evens(pack, rest, Indices());
    }
    for (int l = 0; Step > 2 && l < Width; ++l) pack[l] = from[Step * l];
#ifndef __clang__
    // GCC 12 would convert the two halves one by one.
    [[maybe_unused]] constexpr bool widens =
        std::is_same_v<From, float> && std::is_same_v<To, double>;
#ifdef __AVX512F__
    if constexpr (widens && Width == 8)
      return __builtin_ia32_cvtps2pd512_mask(pack, Pack<To, Width>{}, -1, 4);
#endif
#ifdef __AVX__
    if constexpr (widens && Width == 4) return __builtin_ia32_cvtps2pd256(pack);
#endif
#endif
    return __builtin_convertvector(pack, Pack<To, Width>);
  }

  /// The first `count` lanes.
  template <class To, class From>
  KOKKOS_FORCEINLINE_FUNCTION static void store(To* to, From value, int count) {
    const auto pack = __builtin_convertvector(value, Pack<To, Width>);
    if (count >= Width) return static_cast<void>(std::memcpy(to, &pack, sizeof pack));
    REGIONMG_UNROLL
    for (int l = 0; l < Width - 1; ++l)
      if (l < count) to[l] = pack[l];
  }

  template <class P>
  KOKKOS_FORCEINLINE_FUNCTION static auto at(P pack, int lane) {
    return pack[lane];
  }

  /// One half of a[0], b[0], a[1], b[1], ...
  template <int Half, class P>
  KOKKOS_FORCEINLINE_FUNCTION static P interleave(P a, P b) {
    return zip<Half>(a, b, Indices());
  }

  /// The lanes from `Shift` on of a followed by b.
  template <int Shift, class P>
  KOKKOS_FORCEINLINE_FUNCTION static P window(P a, P b) {
    return slide<Shift>(a, b, Indices());
  }

 private:
  using Indices = std::make_integer_sequence<int, Width>;

  template <int... From, class P>
  KOKKOS_FORCEINLINE_FUNCTION static P shuffle(P a, P b) {
#ifdef __clang__
    return __builtin_shufflevector(a, b, From...);
#else
    return __builtin_shuffle(a, b, decltype(a < b){From...});
#endif
  }
  template <class P, int... L>
  KOKKOS_FORCEINLINE_FUNCTION static P evens(P a, P b, std::integer_sequence<int, L...> /*lanes*/) {
    if constexpr (Width > packWidth && Width == 8) {  // NOLINT(misc-redundant-expression)
      // AVX2 is quick within each half of a register, and in moving pairs of floats across.
      using Pairs = Pack<double, 4>;
      const auto mixed = reinterpret_cast<Pairs>(shuffle<0, 2, 8, 10, 4, 6, 12, 14>(a, b));
      return reinterpret_cast<P>(shuffle<0, 2, 1, 3>(mixed, mixed));
    } else {
      return shuffle<(2 * L)...>(a, b);
    }
  }
  template <int Half, class P, int... L>
  KOKKOS_FORCEINLINE_FUNCTION static P zip(P a, P b, std::integer_sequence<int, L...> /*lanes*/) {
    return shuffle<(Half * Width / 2 + L / 2 + L % 2 * Width)...>(a, b);
  }
  template <int Shift, class P, int... L>
  KOKKOS_FORCEINLINE_FUNCTION static P slide(P a, P b, std::integer_sequence<int, L...> /*lanes*/) {
    return shuffle<(Shift + L)...>(a, b);
  }
};

#endif

template <class To, int Width, int Step = 1, class From>
KOKKOS_FORCEINLINE_FUNCTION Pack<To, Width> load(const From* from) {
  return Lanes<Width>::template load<To, Step>(from);
}

}  // namespace RegionMG::Details

#endif
