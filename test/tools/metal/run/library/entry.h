// What the harness of an entry function calls, to fill its arguments and to hand on its results.
namespace metal {
template <class V> V __input(int location, int first, host::Interpolation mode, float2 offset = 0.0f) {
  typedef __scalar<V> S;
  V result;
  __EACH(__lanes<V>) {
    uint bits = host::input(location, first + i, __floating<S> ? mode : host::FLAT, offset.x, offset.y);
    __AT(result, i) = __floating<S> ? S(as_type<float>(bits)) : S(bits);
  }
  return result;
}

namespace interpolation { constexpr host::Interpolation perspective = host::PERSPECTIVE, no_perspective = host::LINEAR; }
template <class T, host::Interpolation mode> struct interpolant {
  int location, first;
  T interpolate_at_center() const { return __input<T>(location, first, mode); }
  T interpolate_at_centroid() const { return interpolate_at_center(); }
  T interpolate_at_sample(uint) const { return host::mark_inexact(), interpolate_at_center(); }
  T interpolate_at_offset(float2 offset) const { return __input<T>(location, first, mode, offset - 0.5f); }
};

template <class V> void __load(V& member, int location, int first, host::Interpolation mode) { member = __input<V>(location, first, mode); }
template <class T, host::Interpolation mode> void __load(interpolant<T, mode>& member, int location, int first, host::Interpolation) {
  member = {location, first};
}

template <class V> void __store(V value, int slot, int first = 0) {
  typedef __scalar<V> S;
  __EACH(__lanes<V>) host::self->outputs[4 * slot + first + i] = __floating<S> ? as_type<uint>(float(__AT(value, i))) : uint(__AT(value, i));
}
template <size_t N> void __store_each(float (&values)[N], int slot) { __EACH(N) __store(values[i], slot + i); }

template <class V, class S> V __built_in(const S& field) {
  V result;
  __EACH(__lanes<V>) __AT(result, i) = ((const __remove_extent(S)*)&field)[i];
  return result;
}

inline void __bind(sampler& bound, int index) { bound.state = host::sampler(index); }
template <class T, int traits> void __bind(__texture<T, traits>& bound, int index) { bound.image = host::texture(index); }
template <class T, size_t N> void __bind(array<T, N>& bound, int index) { __EACH(N) __bind(bound.elements[i], index + i); }
template <class T> T __resource(int index) {
  T bound;
  __bind(bound, index);
  return bound;
}
}

// The address spaces are all one here. run/harness.mjs makes threadgroup variables static.
#define thread
#define threadgroup
#define device
#define coherent
#define volatile
#define constant const
#define is_function_constant_defined(name) false
