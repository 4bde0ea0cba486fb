// SPDX-License-Identifier: MPL-2.0
#include "runtime/fork_join.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace dagchol {

void ForkJoin::with(int threads, FunctionRef<void(const ForkJoin&)> body) {
  if (threads <= 1) return body(ForkJoin());
  tbb::task_arena arena(threads);
  arena.execute([&] { body(ForkJoin(threads)); });
}

void ForkJoin::forEach(Index count, FunctionRef<void(Index)> body) const {
  if (m_threads == 1 || count <= 1) {
    for (Index i = 0; i < count; ++i) body(i);
    return;
  }
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::parallel_for(Index{0}, count, body, tbb::simple_partitioner(), context);
}

}  // namespace dagchol
