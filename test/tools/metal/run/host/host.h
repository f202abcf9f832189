// What the host's own files share.
#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "interface.h"

namespace host {
struct Thread {
  Invocation invocation;
  // For a fragment: its triangle's first vertex. For a vertex: itself.
  Word vertex;
};
Thread& current();

// A helper lane's writes must have no effect, so they are undone each time that it has run.
void save_buffers();
void restore_buffers();

// Runs the threads of one group, or of one wave, to their end. `shuffled` picks another valid order, which shows races.
void run_group(std::vector<Thread>& threads, bool shuffled);
}
