// SPDX-License-Identifier: MPL-2.0
#include "runtime/runtimes.h"

#include "platform/fork.h"

namespace dagchol {
namespace {

struct OptionalRuntime {
  Eigen::DagRuntime name;
  const char* whenMissing;
  std::atomic<std::unique_ptr<Runtime> (*)()> open;
};

OptionalRuntime optionalRuntimes[] = {
    {Eigen::DagRuntime::OpenMP,
     "the runtime OpenMP is not in this program: build DagCholesky with it, and link DagCholesky::OpenMP",
     {nullptr}},
    {Eigen::DagRuntime::StarPU,
     "the runtime StarPU is not in this program: build DagCholesky with it, and link DagCholesky::StarPU",
     {nullptr}}};

OptionalRuntime* findOptional(Eigen::DagRuntime which) {
  for (OptionalRuntime& runtime : optionalRuntimes) {
    if (runtime.name == which) return &runtime;
  }
  return nullptr;
}

}  // namespace

bool offerRuntime(Eigen::DagRuntime which, std::unique_ptr<Runtime> (*open)()) {
  platform::watchForks();
  findOptional(which)->open = open;
  return true;
}

std::unique_ptr<Runtime> openRuntime(Eigen::DagRuntime which) {
  const OptionalRuntime* const runtime = findOptional(which);
  return runtime && runtime->open.load() ? runtime->open.load()() : nullptr;
}

const char* whyUnavailable(Eigen::DagRuntime which) {
  if (which == Eigen::DagRuntime::Tbb) return nullptr;
  const OptionalRuntime* const runtime = findOptional(which);
  if (!runtime) return "options().runtime is none of DagRuntime's";
  return runtime->open.load() ? nullptr : runtime->whenMissing;
}

}  // namespace dagchol
