// SPDX-License-Identifier: MPL-2.0
#include "allocations.h"

#include <atomic>
#include <cstdlib>
#include <new>

namespace {

std::atomic<long> allocations{0};
std::atomic<long> doomed{-1};

}  // namespace

void* operator new(std::size_t bytes) {
  void* const memory = allocations++ == doomed ? nullptr : std::malloc(bytes == 0 ? 1 : bytes);
  return memory ? memory : throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

long dagchol::test::allocationsIn(FunctionRef<void()> call, long failing) {
  struct Disarm {
    ~Disarm() { doomed = -1; }
  } const disarm;
  allocations = 0;
  doomed = failing;
  call();
  return allocations;
}
