// Finds and filters texels. Where Vulkan leaves a choice, this makes lavapipe's.
#include "host.h"

namespace host {
namespace {
enum Address { REPEAT, MIRROR, CLAMP };
struct Color { float channels[4]; };

int extent(const Texture& texture, int axis, Word level) { return std::max(texture.size[axis] >> level, 1u); }

int wrap(int index, int size, Word address) {
  if (address == CLAMP) return std::clamp(index, 0, size - 1);
  int period = address == MIRROR ? 2 * size : size, within = (index % period + period) % period;
  return within < size ? within : period - 1 - within;
}

// For each face: the axis and sign of its direction, of s, and of t.
constexpr int FACES[6][6] = {{0, 1, 2, -1, 1, -1}, {0, -1, 2, 1, 1, -1}, {1, 1, 0, 1, 2, 1}, {1, -1, 0, 1, 2, -1}, {2, 1, 0, 1, 1, -1}, {2, -1, 0, -1, 1, -1}};
struct OnFace { int face; float s, t; };

OnFace project(const float* direction) {
  float x = fabsf(direction[0]), y = fabsf(direction[1]), z = fabsf(direction[2]);
  int axis = z >= x && z >= y ? 2 : y >= x ? 1 : 0, face = 2 * axis + (direction[axis] < 0);
  const int* axes = FACES[face];
  float scale = 0.5f / fabsf(direction[axis]);
  return {face, axes[3] * direction[axes[2]] * scale + 0.5f, axes[5] * direction[axes[4]] * scale + 0.5f};
}

struct Filter {
  const Texture& texture;
  const Sampler& sampler;
  const Lookup& lookup;
  Word level;

  Color compared(TexelAt at) const {
    Color color = std::bit_cast<Color>(read(texture, at));
    if (lookup.compares) color.channels[0] = lookup.reference < color.channels[0];
    return color;
  }

  // Beyond a face's edge lies the next face; beyond its corner, the mean of the three texels that meet there.
  Color on_cube(int face, int x, int y, Word layer) const {
    int size = extent(texture, 0, level), inner_x = std::clamp(x, 0, size - 1), inner_y = std::clamp(y, 0, size - 1);
    if (x != inner_x && y != inner_y) {
      Color mean = {};
      for (Color color : {on_cube(face, inner_x, y, layer), on_cube(face, x, inner_y, layer), on_cube(face, inner_x, inner_y, layer)})
        for (int channel = 0; channel < 4; channel++) mean.channels[channel] += color.channels[channel] / 3;
      return mean;
    }
    const int* axes = FACES[face];
    float direction[3];
    auto centre = [&](int index) { return std::clamp((2.0f * index + 1) / size - 1, -1.001f, 1.001f); };
    direction[axes[0]] = axes[1], direction[axes[2]] = axes[3] * centre(x), direction[axes[4]] = axes[5] * centre(y);
    OnFace on = project(direction);
    return compared({Word(wrap(on.s * size, size, CLAMP)), Word(wrap(on.t * size, size, CLAMP)), 0, 6 * layer + on.face, level, 0});
  }

  Color run() const {
    bool blends = lookup.gathers || sampler.is_linear;
    OnFace on = texture.is_cube ? project(lookup.at) : OnFace{0, lookup.at[0], lookup.at[1]};
    float at[3] = {on.s, on.t, lookup.at[2]}, weights[3] = {};
    int first[3] = {}, axes = texture.axes;
    for (int axis = 0; axis < axes; axis++) {
      float scaled = at[axis] * extent(texture, axis, level) + lookup.offset[axis] - (blends ? 0.5f : 0);
      if (!(fabsf(scaled) < 1e5f)) mark_inexact(), scaled = std::isnan(scaled) ? 0 : std::clamp(scaled, -1e9f, 1e9f);
      first[axis] = floorf(scaled), weights[axis] = scaled - first[axis];
    }
    Word layer = std::min(lookup.layer, texture.layers / (texture.is_cube ? 6 : 1) - 1);
    auto corner = [&](int bits) {
      auto index = [&](int axis) { return first[axis] + (bits >> axis & 1); };
      auto wrapped = [&](int axis) { return Word(wrap(index(axis), extent(texture, axis, level), texture.is_cube ? CLAMP : sampler.address)); };
      if (!texture.is_cube) return compared({wrapped(0), wrapped(1), wrapped(2), layer, level, 0});
      return blends ? on_cube(on.face, index(0), index(1), layer) : on_cube(on.face, wrapped(0), wrapped(1), layer);
    };
    if (!blends) return corner(0);
    int component = lookup.component;
    if (lookup.gathers) return {corner(2).channels[component], corner(3).channels[component], corner(1).channels[component], corner(0).channels[component]};
    if (texture.is_integer) mark_inexact();
    Color sum = {};
    for (int bits = 0; bits < 1 << axes; bits++) {
      float weight = 1;
      for (int axis = 0; axis < axes; axis++) weight *= bits >> axis & 1 ? weights[axis] : 1 - weights[axis];
      Color color = corner(bits);
      for (int channel = 0; channel < 4; channel++) sum.channels[channel] += weight * color.channels[channel];
    }
    return sum;
  }
};
}

Word* find_texel(const Texture& texture, TexelAt at) {
  // The reference's 1D textures have levels, and Metal's do not.
  if (texture.axes == 1 && texture.levels > 1) mark_inexact();
  if (at.level >= texture.levels || at.layer >= texture.layers || at.sample >= texture.samples) return mark_inexact(), nullptr;
  size_t index = 0;
  for (Word level = 0; level < at.level; level++) index += texture.layers * extent(texture, 0, level) * extent(texture, 1, level) * extent(texture, 2, level);
  Word width = extent(texture, 0, at.level), height = extent(texture, 1, at.level), depth = extent(texture, 2, at.level);
  if (at.x >= width || at.y >= height || at.z >= depth) return nullptr;
  index += (((at.sample * texture.layers + at.layer) * depth + at.z) * height + at.y) * width + at.x;
  return texture.data + index * texture.channels;
}

Texel read(const Texture& texture, TexelAt at) {
  Texel texel = {0, 0, 0, texture.channels == 4 ? 0 : texture.is_integer ? 1 : std::bit_cast<Word>(1.0f)};
  if (const Word* found = find_texel(texture, at)) std::copy_n(found, texture.channels, texel.channels);
  return texel;
}

float level_of_detail(const Texture& texture, const Lookup& lookup) {
  const int* face = FACES[project(lookup.at).face];
  float squared = 0;
  for (const float* gradient : {lookup.dx, lookup.dy}) {
    float sum = 0;
    for (Word axis = 0; axis < texture.axes; axis++) {
      int major = face[0], minor = face[2 + 2 * (axis & 1)];
      float step = texture.is_cube ? 0.5f * (gradient[minor] - lookup.at[minor] * gradient[major] / lookup.at[major]) / lookup.at[major] : gradient[axis];
      sum += powf(step * texture.size[axis], 2);
    }
    squared = std::max(squared, sum);
  }
  if (texture.is_cube) mark_inexact();
  // A logarithm that is linear between powers of two.
  int exponent;
  float fraction = frexpf(squared, &exponent);
  return squared > 0 ? 0.5f * (exponent - 2 + 2 * fraction) : -64;
}

Texel sample(const Texture& texture, const Sampler& sampler, const Lookup& lookup) {
  float level = lookup.gathers ? 0 : lookup.has_level ? lookup.level : level_of_detail(texture, lookup) + lookup.bias;
  level = fminf(fmaxf(fmaxf(level, lookup.lowest_level), 0), texture.levels - 1);
  Word lower = sampler.is_linear ? floorf(level) : rintf(level);
  Color color = Filter{texture, sampler, lookup, lower}.run();
  if (sampler.is_linear && level > lower) {
    Color upper = Filter{texture, sampler, lookup, lower + 1}.run();
    for (int channel = 0; channel < 4; channel++) color.channels[channel] += (upper.channels[channel] - color.channels[channel]) * (level - lower);
  }
  return std::bit_cast<Texel>(color);
}
}
