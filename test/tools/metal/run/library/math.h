// The math, integer, relational and geometric functions, as the specification defines them.
namespace metal {
// Each applies an expression of `x`, `y` and `z` to every component.
#define __MAP(...) { typedef __scalar<V> S; V r; __EACH(__lanes<V>) { __VA_ARGS__; } return r; }
#define __UNARY(name, ...) template <class V> V name(V a) __MAP(S x = __AT(a, i); __AT(r, i) = S(__VA_ARGS__))
#define __BINARY(name, ...) template <class V> V name(V a, V b) __MAP(S x = __AT(a, i), y = __AT(b, i); __AT(r, i) = S(__VA_ARGS__))
#define __TERNARY(name, ...) \
  template <class V> V name(V a, V b, V c) __MAP(S x = __AT(a, i), y = __AT(b, i), z = __AT(c, i); __AT(r, i) = S(__VA_ARGS__))
#define __LIBM(name) __UNARY(name, __builtin_##name##f(x))

__LIBM(floor) __LIBM(ceil) __LIBM(trunc) __LIBM(rint) __LIBM(round) __LIBM(sqrt) __LIBM(exp) __LIBM(exp2) __LIBM(log) __LIBM(log2)
__LIBM(sin) __LIBM(cos) __LIBM(tan) __LIBM(asin) __LIBM(acos) __LIBM(atan) __LIBM(sinh) __LIBM(cosh) __LIBM(tanh)
__BINARY(min, y < x || x != x ? y : x)
__BINARY(max, y > x || x != x ? y : x)
__TERNARY(clamp, min(max(x, y), z))
__UNARY(abs, __floating<S> ? S(__builtin_fabsf(x)) : x < 0 ? S(0 - ulong(x)) : x)
__UNARY(sign, x > 0 ? 1 : x < 0 ? -1 : 0)
__UNARY(saturate, clamp(x, S(0), S(1)))
__UNARY(fract, x != x ? x : min(S(x - floor(x)), S(sizeof(S) == 2 ? 0x1.ffcp-1f : 0x1.fffffep-1f)))
__UNARY(rsqrt, 1 / __builtin_sqrtf(x))
__BINARY(atan2, __builtin_atan2f(x, y))
__BINARY(pow, __builtin_powf(x, y))
__BINARY(powr, x < 0 ? __builtin_nanf("") : __builtin_powf(x, y))
__BINARY(fmod, x - y * trunc(S(x / y)))
__BINARY(divide, x / y)
__BINARY(step, y < x ? 0 : 1)
__TERNARY(fma, __builtin_fmaf(x, y, z))
__TERNARY(mix, x + (y - x) * z)
template <class V> V smoothstep(V low, V high, V x) {
  V t = saturate(V((x - low) / (high - low)));
  return t * t * (V(3) - V(2) * t);
}

__UNARY(popcount, __builtin_popcount(x))
__UNARY(reverse_bits, __builtin_bitreverse32(x))
__UNARY(clz, x ? __builtin_clz(x) : 32)
__UNARY(ctz, x ? __builtin_ctz(x) : 32)

template <class V> V select(V a, V b, __with<V, bool> c) __MAP(__AT(r, i) = __AT(c, i) ? __AT(b, i) : __AT(a, i))
template <class V> bool any(V v) {
  __EACH(__lanes<V>) if (__AT(v, i)) return true;
  return false;
}
template <class V> bool all(V v) { return !any(!v); }

template <class T, int N> T dot(vec<T, N> a, vec<T, N> b) {
  T sum = a[0] * b[0];
  for (int i = 1; i < N; i++) sum += a[i] * b[i];
  return sum;
}
template <class V> V cross(V a, V b) { return V(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]); }
template <class V> __scalar<V> length(V v) { return sqrt(dot(v, v)); }
template <class V> __scalar<V> distance(V a, V b) { return length(a - b); }
template <class V> V normalize(V v) { return v * rsqrt(dot(v, v)); }
template <class V> V reflect(V incident, V normal) { return incident - normal * (2 * dot(normal, incident)); }
template <class V> V refract(V incident, V normal, __scalar<V> ratio) {
  __scalar<V> cosine = dot(normal, incident), k = 1 - ratio * ratio * (1 - cosine * cosine);
  return k < 0 ? V(0) : incident * ratio - normal * (ratio * cosine + sqrt(k));
}

namespace precise { using metal::atan2, metal::clamp, metal::divide, metal::max, metal::min, metal::tanh; }
}
