// Reads runs from standard input as run/request.mjs writes them, launches the shader, and writes what it produced.
#include <sys/mman.h>
#include <sys/resource.h>

#include <csetjmp>
#include <csignal>
#include <cstdio>
#include <map>

#include "host.h"

namespace host {
namespace {
enum Stage { VERTEX, FRAGMENT, COMPUTE };
enum Status { EXACT, INEXACT, DIVIDED_BY_ZERO, OVERFLOWED, CRASHED };
constexpr int WIDTH = 16, HEIGHT = 8, SECONDS = 20;
// Zeros on both sides of a buffer, for any index that a shader computes.
constexpr size_t MARGIN = size_t(1) << 39;

struct Blob { char* data; Word size; };
struct Run {
  std::vector<Blob> blobs, writable;
  std::vector<char> saved;
  std::map<int, Blob> buffers;
  std::map<int, Texture> textures;
  std::map<int, Sampler> samplers;
  Word sizes[31];
  // By 4 * location + component.
  std::map<int, const Word*> attributes;
  const float (*positions)[4];
  // For each vertex or pixel, whether it was produced, then its slots.
  std::vector<Word> outputs;
  Stage stage;
  bool shuffled;
} run;
Status status;
sigjmp_buf abandon;

Word word() {
  Word value = 0;
  if (fread(&value, 4, 1, stdin) != 1) exit(2);
  return value;
}

char* reserve() { return (char*)mmap(nullptr, 2 * MARGIN, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0) + MARGIN; }

void read_resources() {
  for (Word count = word(); count--;) {
    Word size = word();
    // A texture is checked, and there may be too many to give each its margins.
    Blob blob = {word() ? reserve() : (char*)malloc(size), size};
    if (fread(blob.data, 1, size, stdin) != size) exit(2);
    run.blobs.push_back(blob);
  }
  for (Word count = word(); count--;) {
    Word index = word();
    run.sizes[index] = (run.buffers[index] = run.blobs[word()]).size;
  }
  for (Word count = word(); count--;) {
    Word index = word();
    run.textures[index] = {word(), word(), word(), word(), {word(), word(), word()}, word(), word(), word(), (Word*)run.blobs[word()].data};
  }
  for (Word count = word(); count--;) {
    Word index = word();
    run.samplers[index] = {word(), word()};
  }
  for (Word count = word(); count--;) {
    Word index = word();
    run.attributes[index] = (Word*)run.blobs[word()].data;
  }
}

Thread thread_in_lane(Word index) {
  Thread thread = {};
  thread.invocation.threads_per_simdgroup = WAVE_SIZE;
  thread.invocation.thread_index_in_simdgroup = index % WAVE_SIZE;
  thread.invocation.thread_index_in_quadgroup = index % 4;
  return thread;
}

void dispatch(const Word* groups, const Word* size) {
  Word group_count = groups[0] * groups[1] * groups[2], thread_count = size[0] * size[1] * size[2];
  for (Word turn = 0; turn < group_count; turn++) {
    std::vector<Thread> threads;
    for (Word index = 0; index < thread_count; index++) {
      Invocation& it = threads.emplace_back(thread_in_lane(index)).invocation;
      Word group = run.shuffled ? group_count - 1 - turn : turn, local = index;
      for (int axis = 0; axis < 3; group /= groups[axis], local /= size[axis], axis++) {
        it.threadgroups_per_grid[axis] = groups[axis];
        it.threadgroup_position_in_grid[axis] = group % groups[axis];
        it.thread_position_in_threadgroup[axis] = local % size[axis];
        it.thread_position_in_grid[axis] = group % groups[axis] * size[axis] + local % size[axis];
      }
      it.thread_index_in_threadgroup = index;
      it.simdgroup_index_in_threadgroup = index / WAVE_SIZE;
      it.simdgroups_per_threadgroup = (thread_count + WAVE_SIZE - 1) / WAVE_SIZE;
    }
    run_group(threads, run.shuffled);
  }
}

Word* output_record(Word index) { return &run.outputs[index * (1 + 4 * SLOTS)]; }

void draw_vertices(Word vertices, Word instances) {
  run.outputs.resize(vertices * instances * (1 + 4 * SLOTS));
  for (Word instance = 0; instance < instances; instance++) {
    std::vector<Thread> threads;
    for (Word vertex = 0; vertex < vertices; vertex++) {
      Thread& thread = threads.emplace_back(thread_in_lane(vertex));
      Word* record = output_record(instance * vertices + vertex);
      record[0] = true;
      thread.vertex = thread.invocation.vertex_id = vertex;
      thread.invocation.instance_id = instance;
      thread.invocation.outputs = record + 1;
    }
    run_group(threads, run.shuffled);
  }
}

// A point's weights for the vertices of a triangle, on the screen, and twice the triangle's signed area.
struct Weights { double of[3], area; };
Weights weights_at(Word first, double x, double y) {
  double xs[3], ys[3];
  for (int corner = 0; corner < 3; corner++) {
    const float* position = run.positions[first + corner];
    xs[corner] = (position[0] / position[3] + 1) * WIDTH / 2 - x, ys[corner] = (position[1] / position[3] + 1) * HEIGHT / 2 - y;
  }
  Weights weights = {};
  for (int corner = 0; corner < 3; corner++) weights.area += weights.of[corner] = xs[(corner + 1) % 3] * ys[(corner + 2) % 3] - xs[(corner + 2) % 3] * ys[(corner + 1) % 3];
  for (double& weight : weights.of) weight /= weights.area;
  return weights;
}

// A wave is two quads side by side.
void draw_triangle(Word first) {
  Word spare[4 * SLOTS];
  for (int block = 0; block < WIDTH * HEIGHT / WAVE_SIZE; block++) {
    std::vector<Thread> threads;
    for (int lane = 0; lane < WAVE_SIZE; lane++) {
      int x = block % (WIDTH / 4) * 4 + lane / 4 * 2 + lane % 2, y = block / (WIDTH / 4) * 2 + lane / 2 % 2;
      Weights weights = weights_at(first, x + 0.5, y + 0.5);
      Thread& thread = threads.emplace_back(thread_in_lane(lane));
      Invocation& it = thread.invocation;
      thread.vertex = first;
      it.is_helper = std::min({weights.of[0], weights.of[1], weights.of[2]}) < 0;
      it.outputs = it.is_helper ? spare : output_record(y * WIDTH + x) + 1;
      it.position[0] = x + 0.5f, it.position[1] = y + 0.5f;
      for (int corner = 0; corner < 3; corner++) {
        const float* position = run.positions[first + corner];
        it.position[2] += weights.of[corner] * position[2] / position[3], it.position[3] += weights.of[corner] / position[3];
      }
      it.outputs[4 * DEPTH_SLOT] = std::bit_cast<Word>(it.position[2]);
      it.front_facing = weights.area > 0, it.sample_mask = !it.is_helper, it.primitive_id = first / 3;
    }
    if (std::ranges::all_of(threads, [](Thread& thread) { return thread.invocation.is_helper; })) continue;
    run_group(threads, run.shuffled);
    for (Thread& thread : threads) if (!thread.invocation.is_helper) thread.invocation.outputs[-1] = !thread.invocation.is_discarded;
  }
}

void launch(const Word* counts) {
  if (run.stage == COMPUTE) return dispatch(counts, counts + 3);
  if (run.stage == VERTEX) return draw_vertices(counts[0], counts[1]);
  run.outputs.resize(WIDTH * HEIGHT * (1 + 4 * SLOTS));
  run.positions = (float(*)[4])run.blobs[counts[1]].data;
  for (Word first = 0; first < counts[0]; first += 3) draw_triangle(first);
}

void write_blob(const void* data, Word size) {
  fwrite(&size, 4, 1, stdout);
  fwrite(data, 1, size, stdout);
}

void serve_run() {
  run = {};
  run.stage = Stage(word()), run.shuffled = word();
  Word counts[6] = {word(), word(), word(), word(), word(), word()};
  read_resources();
  for (Word count = word(); count--;) run.writable.push_back(run.blobs[word()]);
  status = EXACT;
  if (int signal = sigsetjmp(abandon, true)) status = signal == SIGFPE ? DIVIDED_BY_ZERO : signal == SIGILL ? OVERFLOWED : CRASHED;
  else launch(counts);
  fwrite(&status, 4, 1, stdout);
  write_blob(run.outputs.data(), 4 * run.outputs.size());
  for (Blob blob : run.writable) write_blob(blob.data, blob.size);
  for (auto [index, blob] : run.buffers) munmap(blob.data - MARGIN, 2 * MARGIN);
}
}

void save_buffers() {
  run.saved.clear();
  for (Blob blob : run.writable) run.saved.insert(run.saved.end(), blob.data, blob.data + blob.size);
}

void restore_buffers() {
  const char* next = run.saved.data();
  for (Blob blob : run.writable) std::copy_n(next, blob.size, blob.data), next += blob.size;
}

void mark_inexact() { status = INEXACT; }
const Word* buffer_sizes() { return run.sizes; }

// What the reference does not use is not in the request. It is empty.
void* buffer(int index) {
  if (!run.buffers.count(index)) run.buffers[index] = {reserve(), 0};
  return run.buffers[index].data;
}
const Texture* texture(int index) { return &run.textures.try_emplace(index, Texture{2, 0, 0, 4, {0, 0, 0}, 1, 1, 0, nullptr}).first->second; }
const Sampler* sampler(int index) { return &run.samplers[index]; }

Word input(int location, int component, Interpolation mode, float offset_x, float offset_y) {
  auto found = run.attributes.find(4 * location + component);
  if (found == run.attributes.end()) return 0;
  Word first = current().vertex;
  if (mode == FLAT) return found->second[first];
  Weights weights = weights_at(first, self->position[0] + offset_x, self->position[1] + offset_y);
  double sum = 0, total = 0;
  for (int corner = 0; corner < 3; corner++) {
    double weight = weights.of[corner] / (mode == PERSPECTIVE ? run.positions[first + corner][3] : 1);
    sum += weight * std::bit_cast<float>(found->second[first + corner]), total += weight;
  }
  return std::bit_cast<Word>(float(sum / total));
}
}

int main() {
  rlimit limit = {host::SECONDS, host::SECONDS + 1}, no_core = {};
  setrlimit(RLIMIT_CPU, &limit);
  setrlimit(RLIMIT_CORE, &no_core);
  for (int number : {SIGFPE, SIGILL, SIGSEGV, SIGBUS}) signal(number, [](int caught) { siglongjmp(host::abandon, caught); });
  for (host::Word count = host::word(); count--;) host::serve_run();
}
