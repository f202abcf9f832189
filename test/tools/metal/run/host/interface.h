// What a shader and the host that runs it know of each other.
namespace host {
typedef unsigned int Word;

// lavapipe's, so that wave operations can be compared.
constexpr int WAVE_SIZE = 8;
// Four words for each location, then for each built-in output. run/harness.mjs numbers them.
constexpr int SLOTS = 96, DEPTH_SLOT = 66;

struct Invocation {
  Word vertex_id, instance_id, base_vertex, base_instance;
  float position[4], point_coord[2];
  Word front_facing, sample_id, sample_mask, render_target_array_index, viewport_array_index, primitive_id;
  Word thread_position_in_grid[3], thread_position_in_threadgroup[3], threadgroup_position_in_grid[3], threadgroups_per_grid[3];
  Word thread_index_in_threadgroup, threads_per_simdgroup, thread_index_in_simdgroup, thread_index_in_quadgroup;
  Word simdgroup_index_in_threadgroup, simdgroups_per_threadgroup;
  bool is_helper, is_discarded, failed_exchange;
  // Where its outputs go, or null.
  Word* outputs;
};
extern Invocation* self;

// Defined by the shader's harness.
void invoke();

// Lets the lanes of a wave that are at earlier lines catch up, which keeps them in step as on a GPU.
void reach(int line);
void barrier();
// What each lane of the wave gave to the same call. An inactive lane keeps its last value.
struct Exchange { Word active; alignas(16) char values[WAVE_SIZE][16]; };
const Exchange& exchange(const void* value, int size);

enum Interpolation { FLAT, PERSPECTIVE, LINEAR };
Word input(int location, int component, Interpolation, float offset_x, float offset_y);
void* buffer(int index);
const Word* buffer_sizes();

struct Texture { Word axes, is_cube, is_integer, channels, size[3], layers, levels, samples; Word* data; };
struct Sampler { Word is_linear, address; };
const Texture* texture(int index);
const Sampler* sampler(int index);

struct Texel { Word channels[4]; };
struct TexelAt { Word x, y, z, layer, level, sample; };
// Null if it is out of bounds.
Word* find_texel(const Texture&, TexelAt);
Texel read(const Texture&, TexelAt);

struct Lookup {
  float at[3], dx[3], dy[3], level, bias, lowest_level, reference;
  int offset[3], component;
  Word layer;
  bool has_level, has_gradients, compares, gathers;
};
float level_of_detail(const Texture&, const Lookup&);
Texel sample(const Texture&, const Sampler&, const Lookup&);

// Notes that this run does something that lavapipe may rightly do otherwise.
void mark_inexact();
}
