// Atomics, barriers, and what lanes exchange: SIMD-group and quad-group functions, and derivatives.
namespace metal {
enum class mem_flags { mem_none, mem_device, mem_threadgroup, mem_texture = 4 };
constexpr mem_flags operator|(mem_flags a, mem_flags b) { return mem_flags(int(a) | int(b)); }
enum memory_order { memory_order_relaxed, memory_order_seq_cst };
enum thread_scope { thread_scope_threadgroup, thread_scope_device };
inline void threadgroup_barrier(mem_flags) { host::barrier(); }
inline void atomic_thread_fence(mem_flags, memory_order, thread_scope) {}

// One thread runs at a time, so plain memory will do.
typedef int atomic_int;
typedef uint atomic_uint;
typedef ulong atomic_ulong;
#define __ATOMICS(F) F(fetch_add, ulong(old) + ulong(value)) F(fetch_and, old & value) F(fetch_or, old | value) F(fetch_xor, old ^ value) \
  F(fetch_min, min(old, value)) F(fetch_max, max(old, value)) F(min, min(old, value)) F(max, max(old, value)) F(exchange, value)
#define __ATOMIC(name, result)                                                            \
  template <class T> T atomic_##name##_explicit(T* object, __scalar<T> value, memory_order) { \
    T old = *object;                                                                      \
    *object = T(result);                                                                  \
    return old;                                                                           \
  }
__ATOMICS(__ATOMIC)

// Every other call fails for no reason, as a weak exchange may.
template <class T> bool atomic_compare_exchange_weak_explicit(T* object, T* expected, __scalar<T> value, memory_order, memory_order) {
  bool is_equal = *object == *expected;
  *expected = *object;
  if (!is_equal || (host::self->failed_exchange ^= true)) return false;
  *object = value;
  return true;
}

template <class T> struct __wave {
  const host::Exchange& given;
  uint own = host::self->thread_index_in_simdgroup;

  __wave(T value) : given(host::exchange(&value, sizeof value)) {}
  bool has(int lane) const { return given.active >> lane & 1; }
  T operator[](uint lane) const { return *(const T*)given.values[lane % host::WAVE_SIZE]; }
};

// Integers wrap here, whatever their sign.
template <class V> V __sum(V a, V b) { if constexpr (__floating<__scalar<V>>) return a + b; else return V(__with<V, uint>(a) + __with<V, uint>(b)); }
template <class V> V __product(V a, V b) { if constexpr (__floating<__scalar<V>>) return a * b; else return V(__with<V, uint>(a) * __with<V, uint>(b)); }
#define __REDUCTION(name, combined)                                             \
  template <class T> T simd_##name(T value) {                                   \
    __wave<T> wave(value);                                                      \
    int first = __builtin_ctz(wave.given.active);                               \
    T a = wave[first];                                                          \
    __EACH(host::WAVE_SIZE) if (T b = wave[i]; i > first && wave.has(i)) a = T(combined); \
    return a;                                                                   \
  }
__REDUCTION(sum, __sum(a, b)) __REDUCTION(product, __product(a, b)) __REDUCTION(min, min(a, b)) __REDUCTION(max, max(a, b))
__REDUCTION(and, a & b) __REDUCTION(or, a | b) __REDUCTION(xor, a ^ b) __REDUCTION(any, a || b) __REDUCTION(all, a && b)
__REDUCTION(broadcast_first, a)
#define __PREFIX_SCAN(name, identity)                                  \
  template <class T> T simd_prefix_exclusive_##name(T value) {         \
    __wave<T> wave(value);                                             \
    T result = T(identity);                                            \
    __EACH(wave.own) if (wave.has(i)) result = __##name(result, wave[i]); \
    return result;                                                     \
  }
__PREFIX_SCAN(sum, 0) __PREFIX_SCAN(product, 1)

struct simd_vote {
  typedef ulong vote_t;
  vote_t bits;
  explicit operator vote_t() const { return bits; }
};
inline simd_vote simd_ballot(bool vote) { return {simd_or(uint(vote) << host::self->thread_index_in_simdgroup)}; }
inline bool simd_is_first() { return simd_broadcast_first(host::self->thread_index_in_simdgroup) == host::self->thread_index_in_simdgroup; }
inline bool simd_is_helper_thread() { return host::self->is_helper; }
template <class T> T simd_shuffle(T value, ushort lane) { return __wave<T>(value)[lane]; }
template <class T> T quad_shuffle(T value, ushort lane) { __wave<T> wave(value); return wave[(wave.own & ~3u) | (lane & 3)]; }
template <class T> T quad_shuffle_xor(T value, ushort mask) { __wave<T> wave(value); return wave[wave.own ^ mask]; }

template <class T> T __derivative(T value, uint axis) {
  __wave<T> wave(value);
  if (!wave.has(wave.own ^ axis)) host::mark_inexact();
  return wave[wave.own | axis] - wave[wave.own & ~axis];
}
template <class T> T dfdx(T value) { return __derivative(value, 1); }
template <class T> T dfdy(T value) { return __derivative(value, 2); }

// A discarded fragment goes on, and even writes, as on some of Apple's GPUs.
inline void discard_fragment() { host::self->is_discarded = true; }
inline float2 get_sample_position(uint) { return 0.5f; }
}
