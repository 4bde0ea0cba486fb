// SPDX-License-Identifier: MPL-2.0
// It replaces operator new, which makes the model a program of its own.
#include "model/faults.h"

#include <atomic>
#include <cstdlib>
#include <new>

#include "support/on_exit.h"

namespace {

/// The allocation that finds this at 0 fails.
std::atomic<long> untilFailure{-1};

struct FromCallback {};

}  // namespace

void* operator new(std::size_t bytes) {
  void* const memory = untilFailure-- == 0 ? nullptr : std::malloc(std::max<std::size_t>(bytes, 1));
  if (!memory) throw std::bad_alloc();
  return memory;
}
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return untilFailure-- == 0 ? nullptr : std::malloc(std::max<std::size_t>(bytes, 1));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

namespace dagchol::model {

bool isInterrupted(Subject& subject, Fault fault, const std::function<void()>& call) {
  using Kind = Fault::Kind;
  std::atomic<int> callbacks{0};
  Eigen::DagOptions& options = subject.options();
  if (fault.kind == Kind::Cancel || fault.kind == Kind::ThrowFromCallback) {
    options.progress = [&](Eigen::DagPhase /*phase*/, double /*fraction*/) {
      if (callbacks++ != fault.when) return true;
      if (fault.kind == Kind::ThrowFromCallback) throw FromCallback();
      return false;
    };
  }
  if (fault.kind == Kind::MemoryLimit) options.memoryLimit = 1 + fault.when;
  try {
    const OnExit disarm([&] { untilFailure = -1, options.progress = nullptr, options.memoryLimit = 0; });
    if (fault.kind == Kind::FailAllocation) untilFailure = fault.when;
    call();
  } catch (const std::bad_alloc&) {
    require(fault.kind == Kind::FailAllocation || fault.kind == Kind::MemoryLimit, "it ran out of memory by itself");
    return true;
  } catch (const FromCallback&) {
    return true;
  }
  require(fault.kind != Kind::ThrowFromCallback || callbacks <= fault.when, "the callback's exception was lost");
  return subject.info() == Eigen::NoConvergence && callbacks > fault.when;
}

}  // namespace dagchol::model
