// Textures and samplers. They gather a call's arguments; the host does the filtering.
namespace metal {
enum class access { sample, read, write, read_write };
enum class component { x, y, z, w };
enum memory_coherence { memory_coherence_threadgroup, memory_coherence_device };
struct sampler { const host::Sampler* state; };
struct bias { float value; };
struct level { float value; };
struct min_lod_clamp { float value; };
template <int N> struct __gradient { vec<float, N> x, y; };
typedef __gradient<2> gradient2d;
typedef __gradient<3> gradient3d, gradientcube;

struct __lookup : host::Lookup {
  void take(uint value) { layer = value; }
  void take(float value) { reference = value; }
  void take(metal::component value) { this->component = int(value); }
  void take(metal::bias option) { this->bias = option.value; }
  void take(metal::level option) { this->level = option.value; has_level = true; }
  void take(min_lod_clamp option) { lowest_level = option.value; }
  template <int N> void take(vec<int, N> value) { __EACH(N) offset[i] = value[i]; }
  template <int N> void take(__gradient<N> option) {
    __EACH(N) dx[i] = option.x[i], dy[i] = option.y[i];
    has_gradients = true;
  }

  // One level of detail serves a whole quad.
  template <class At, class... Options> __lookup(At coordinate, bool is_gather, bool is_comparison, Options... options) : Lookup{} {
    __EACH(__lanes<At>) at[i] = __AT(coordinate, i);
    gathers = is_gather, compares = is_comparison;
    (take(options), ...);
    if (gathers || has_level || has_gradients) return;
    __wave<At> wave(coordinate);
    uint corner = wave.own & ~3u;
    if ((wave.given.active >> corner & 7) != 7) host::mark_inexact();
    At across = wave[corner + 1] - wave[corner], down = wave[corner + 2] - wave[corner];
    __EACH(__lanes<At>) dx[i] = __AT(across, i), dy[i] = __AT(down, i);
  }
};

enum __traits { __array = 1, __cube = 2, __multisampled = 4, __depth = 8 };

template <class T, int traits> struct __texture {
  typedef vec<T, 4> Texel;
  const host::Texture* image;

  static auto result(host::Texel texel) { if constexpr (traits & __depth) return as_type<Texel>(texel).x; else return as_type<Texel>(texel); }
  template <class At, class... Rest> static host::TexelAt position(At coordinate, Rest... rest) {
    uint axes[3] = {}, given[4] = {rest...}, *next = given, face = traits & __cube ? *next++ : 0, layer = traits & __array ? *next++ : 0;
    __EACH(__lanes<At>) axes[i] = __AT(coordinate, i);
    return {axes[0], axes[1], axes[2], traits & __cube ? 6 * layer + face : layer, traits & __multisampled ? 0 : *next, traits & __multisampled ? *next : 0};
  }

#define __SAMPLING(name, convert, gathers, compares)                                        \
  template <class At, class... Options> auto name(sampler s, At at, Options... options) const { \
    return convert(host::sample(*image, *s.state, __lookup(at, gathers, compares, options...))); \
  }
  __SAMPLING(sample, result, false, false) __SAMPLING(sample_compare, result, false, true)
  __SAMPLING(gather, as_type<Texel>, true, false) __SAMPLING(gather_compare, as_type<Texel>, true, true)
  template <class At> float calculate_unclamped_lod(sampler, At at) const { return host::level_of_detail(*image, __lookup(at, false, false)); }
  template <class At> float calculate_clamped_lod(sampler s, At at) const {
    float level = clamp(calculate_unclamped_lod(s, at), 0.0f, image->levels - 1.0f);
    return s.state->is_linear ? level : rint(level);
  }

  template <class... At> auto read(At... at) const { return result(host::read(*image, position(at...))); }
  template <class... At> void write(Texel value, At... at) const {
    host::Word* texel = host::find_texel(*image, position(at...));
    if (texel) __builtin_memcpy(texel, &value, 4 * image->channels);
  }
  void fence() const {}

  // Out of bounds, an atomic works on a zero that nobody else sees.
  template <class... At> T* word(T& spare, At... at) const { return (T*)host::find_texel(*image, position(at...)) ?: &(spare = 0); }
#define __TEXEL_ATOMIC(name, result)                                                                     \
  template <class At> Texel atomic_##name(At at, Texel value) const { return atomic_##name(at, 0u, value); } \
  template <class At> Texel atomic_##name(At at, uint layer, Texel value) const {                        \
    T spare;                                                                                             \
    return atomic_##name##_explicit(word(spare, at, layer), value.x, memory_order_relaxed);              \
  }
  __ATOMICS(__TEXEL_ATOMIC)
  template <class At> bool atomic_compare_exchange_weak(At at, Texel* expected, Texel value) const { return atomic_compare_exchange_weak(at, 0u, expected, value); }
  template <class At> bool atomic_compare_exchange_weak(At at, uint layer, Texel* expected, Texel value) const {
    T spare;
    return atomic_compare_exchange_weak_explicit(word(spare, at, layer), expected->lanes, value.x, memory_order_relaxed, memory_order_relaxed);
  }

  uint extent(int axis, uint level) const {
    if (level >= image->levels) host::mark_inexact();
    return max(image->size[axis] >> (level & 31), 1u);
  }
  uint get_width(uint level = 0) const { return extent(0, level); }
  uint get_height(uint level = 0) const { return extent(1, level); }
  uint get_depth(uint level = 0) const { return extent(2, level); }
  uint get_array_size() const { return image->layers / (traits & __cube ? 6 : 1); }
  uint get_num_mip_levels() const { return image->levels; }
  uint get_num_samples() const { return image->samples; }
};

#define __TEXTURE(name, traits) template <class T, access = access::sample, memory_coherence = memory_coherence_threadgroup> using name = __texture<T, traits>;
#define __LAYERED(name, traits) __TEXTURE(name, traits) __TEXTURE(name##_array, traits | __array)
__LAYERED(texture1d, 0) __LAYERED(texture2d, 0) __LAYERED(texturecube, __cube) __LAYERED(texture2d_ms, __multisampled)
__LAYERED(depth2d, __depth) __LAYERED(depthcube, __depth | __cube) __LAYERED(depth2d_ms, __depth | __multisampled)
__TEXTURE(texture3d, 0) __TEXTURE(texture_buffer, 0)
}
