// SPDX-License-Identifier: MPL-2.0
#include "runtime/fork_join.h"

#include "runtime/threads.h"

namespace dagchol {

void ForkJoin::with(int threads, FunctionRef<void(const ForkJoin&)> body) {
  Threads source;
  Settings settings;
  settings.threads = threads;
  settings.options.partitions = 1;
  body(ForkJoin(*source.executorFor(Threads::kLongJob, settings)));
}

}  // namespace dagchol
