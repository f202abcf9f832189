// Scalars, vectors and arrays, with Metal's sizes and alignments.
typedef unsigned char uchar;
typedef unsigned short ushort;
typedef unsigned int uint;
typedef unsigned long ulong, size_t;
typedef _Float16 half;

namespace metal {
template <class T, int N> struct vec;
template <class T, int N> struct packed_vec;

template <class T> struct __shape { typedef T scalar; template <class U> using with = U; static constexpr int lanes = 1; };
template <class T, int N> struct __shape<vec<T, N>> { typedef T scalar; template <class U> using with = vec<U, N>; static constexpr int lanes = N; };
template <class V> using __scalar = typename __shape<V>::scalar;
template <class V, class U> using __with = typename __shape<V>::template with<U>;
template <class V> constexpr int __lanes = __shape<V>::lanes;
template <class T> constexpr bool __floating = __is_same(T, float) || __is_same(T, half);

#define __EACH(count) for (int i = 0; i < count; i++)
// A component, or a scalar itself.
#define __AT(value, i) ((__scalar<decltype(value)>*)&value)[__lanes<decltype(value)> > 1 ? i : 0]

// A swizzle is a property of this empty base, which has the address of the components.
template <class T> struct __swizzles {
#include "swizzles.h"
};

#define __OPERATOR(Result, op, ...) \
  friend vec<Result, N> operator op(vec a, vec b) { vec<Result, N> r; __EACH(N) r.lanes[i] = __VA_ARGS__ a.lanes[i] op b.lanes[i]; return r; }
#define __COMPOUND(op, ...) __OPERATOR(T, op, __VA_ARGS__) vec& operator op##=(vec other) { return *this = *this op other; }
#define __PREFIX(op) friend vec operator op(vec a) { __EACH(N) a.lanes[i] = op a.lanes[i]; return a; }
#define __SHIFT(op) template <class S> friend vec operator op(vec a, S b) { __EACH(N) a.lanes[i] = a.lanes[i] op __AT(b, i); return a; }

template <class T, int N> struct alignas(sizeof(T) * (N == 3 ? 4 : N)) vec : __swizzles<T> {
  T lanes[N];

  vec() = default;
  vec(T all) { __EACH(N) lanes[i] = all; }
  vec(packed_vec<T, N> other) { __EACH(N) lanes[i] = other.lanes[i]; }
  template <class U> explicit vec(vec<U, N> other) { __EACH(N) lanes[i] = T(other.lanes[i]); }
  template <class... Parts> requires(sizeof...(Parts) > 1) vec(Parts... parts) {
    T* next = lanes;
    (__append(next, parts), ...);
  }
  template <class Part> static void __append(T*& next, Part part) { __EACH(__lanes<Part>) *next++ = T(__AT(part, i)); }

  T& operator[](long index) { return lanes[index]; }
  T operator[](long index) const { return lanes[index]; }
  __COMPOUND(+) __COMPOUND(-) __COMPOUND(&) __COMPOUND(|) __COMPOUND(^)
  // A vector's components are not promoted to int, so a product of ushorts wraps.
  __COMPOUND(*, __is_same(T, ushort) ? T(uint(a.lanes[i]) * uint(b.lanes[i])) :)
  // A GPU does not trap on these.
  __COMPOUND(/, !__floating<T> && b.lanes[i] == 0 ? T(0) :) __COMPOUND(%, b.lanes[i] == 0 ? T(0) :)
  __OPERATOR(bool, ==) __OPERATOR(bool, !=) __OPERATOR(bool, <) __OPERATOR(bool, <=) __OPERATOR(bool, >) __OPERATOR(bool, >=)
  __OPERATOR(bool, &&) __OPERATOR(bool, ||) __PREFIX(-) __PREFIX(~) __PREFIX(!) __SHIFT(<<) __SHIFT(>>)
};

template <class T, int N> struct packed_vec : __swizzles<T> {
  T lanes[N];

  packed_vec() = default;
  packed_vec(vec<T, N> other) { __EACH(N) lanes[i] = other.lanes[i]; }
  T& operator[](long index) { return lanes[index]; }
  T operator[](long index) const { return lanes[index]; }
};

// The static_assert puts the instantiation into the precompiled header.
#define __NAME(T, N) typedef vec<T, N> T##N; typedef packed_vec<T, N> packed_##T##N; static_assert(sizeof(T##N));
#define __NAMES(T) __NAME(T, 2) __NAME(T, 3) __NAME(T, 4)
__NAMES(bool) __NAMES(short) __NAMES(ushort) __NAMES(int) __NAMES(uint) __NAMES(long) __NAMES(ulong) __NAMES(half) __NAMES(float)

template <class To, class From> To as_type(From from) {
  To to;
  __builtin_memcpy((void*)&to, &from, sizeof to);
  return to;
}

template <class T, size_t N> struct array {
  T elements[N];
  const T& operator[](size_t index) const { return elements[index]; }
};
}
