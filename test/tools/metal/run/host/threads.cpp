// Runs threads as fibres: wave after wave up to each barrier, and the lanes of a wave in step, as lavapipe does.
#include <sys/mman.h>

#include <climits>
#include <cstring>

#include "host.h"

// Saves the stack pointer in `from`, and goes on where `to` left off. x86-64 only, like the reference tools.
extern "C" void switch_stack(void** from, void* to);
asm(R"(.text
switch_stack:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi); mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret)");

namespace host {
namespace {
constexpr size_t MAX_THREADS = 1024, STACK_SIZE = 1 << 20;
enum State { READY, EXCHANGING, AT_BARRIER, ENDED };
struct Fibre { Thread* thread; void* stack; State state; int line; char value[16]; };

Fibre fibres[MAX_THREADS], *running;
void* scheduler;
Exchange exchanged;
bool is_shuffled;

void yield(State state) {
  running->state = state;
  switch_stack(&running->stack, scheduler);
}

void start() {
  invoke();
  yield(ENDED);
}

// Resumes the lanes that are furthest behind, until every lane has ended or waits at a barrier.
void run_wave(Fibre* lanes, int count) {
  // A lane that has yet to start a line is behind one that is inside it.
  auto progress = [](const Fibre& lane) { return lane.state > EXCHANGING ? INT_MAX : 2 * lane.line + lane.state; };
  for (;;) {
    int earliest = INT_MAX;
    for (int lane = 0; lane < count; lane++) earliest = std::min(earliest, progress(lanes[lane]));
    if (earliest == INT_MAX) return;
    Word active = 0;
    for (int lane = 0; lane < count; lane++) {
      if (progress(lanes[lane]) != earliest) continue;
      active |= 1 << lane;
      if (lanes[lane].state == EXCHANGING) memcpy(exchanged.values[lane], lanes[lane].value, sizeof lanes[lane].value);
    }
    exchanged.active = active;
    for (int turn = 0; turn < count; turn++) {
      int lane = is_shuffled ? count - 1 - turn : turn;
      if (!(active >> lane & 1)) continue;
      running = &lanes[lane];
      self = &running->thread->invocation;
      if (self->is_helper) save_buffers();
      switch_stack(&scheduler, running->stack);
      if (self->is_helper) restore_buffers();
    }
  }
}
}

Invocation* self;
Thread& current() { return *running->thread; }

void reach(int line) {
  running->line = line;
  if (!is_shuffled) yield(READY);
}

void barrier() { yield(AT_BARRIER); }

const Exchange& exchange(const void* value, int size) {
  memcpy(running->value, value, size);
  yield(EXCHANGING);
  return exchanged;
}

void run_group(std::vector<Thread>& threads, bool shuffled) {
  static char* stacks = (char*)mmap(nullptr, MAX_THREADS * STACK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  int count = threads.size(), waves = (count + WAVE_SIZE - 1) / WAVE_SIZE;
  is_shuffled = shuffled;
  for (int index = 0; index < count; index++) {
    // Six registers, then the address that `ret` takes.
    void** top = (void**)(stacks + (index + 1) * STACK_SIZE) - 8;
    top[6] = (void*)start;
    fibres[index] = {&threads[index], top, READY, 0, {}};
  }
  for (bool waiting = true; waiting;) {
    for (int turn = 0; turn < waves; turn++) {
      int first = (shuffled ? waves - 1 - turn : turn) * WAVE_SIZE;
      run_wave(fibres + first, std::min(WAVE_SIZE, count - first));
    }
    waiting = false;
    for (int index = 0; index < count; index++) {
      if (fibres[index].state == AT_BARRIER) fibres[index].state = READY, waiting = true;
    }
  }
}
}
