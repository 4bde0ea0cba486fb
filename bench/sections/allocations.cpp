// SPDX-License-Identifier: MPL-2.0
#include <sys/resource.h>

#include <cerrno>

#include "sections/solvers.h"

namespace {
thread_local long allocationsOfThread = 0;
}

// These take the place of the C library's functions, which operator new and Eigen call too. One increment is too
// little to show in any contender's time.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept { return ++allocationsOfThread, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept { return ++allocationsOfThread, __libc_calloc(count, size); }
void* realloc(void* block, std::size_t size) noexcept { return ++allocationsOfThread, __libc_realloc(block, size); }
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return ++allocationsOfThread, __libc_memalign(alignment, size);
}
int posix_memalign(void** block, std::size_t alignment, std::size_t size) noexcept {
  *block = aligned_alloc(alignment, size);
  return *block == nullptr ? ENOMEM : 0;
}
}
// NOLINTEND(bugprone-reserved-identifier)

namespace dagchol::bench {
namespace {

/// Memory that is mapped anew for each solve shows here.
long pageFaults() {
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  return usage.ru_minflt;
}

template <class Solver>
std::array<Cell, 3> allocationsOfSolves(const LowerMatrix& matrix, const Machine& machine) {
  constexpr int kSolves = 4;
  Solver solver;
  computeOn(machine.threads, solver, matrix);
  solver.setNumThreads(1);
  const Eigen::VectorXd b = Eigen::VectorXd::Random(matrix.rows());
  Eigen::VectorXd x = b;
  const long before = allocationsOfThread;
  x = solver.solve(b);
  const long afterFirst = allocationsOfThread;
  const long faults = pageFaults();
  for (int solve = 0; solve < kSolves; ++solve) x = solver.solve(b);
  const std::array<Cell, 3> cells{Cell{static_cast<double>(afterFirst - before)},
                                  Cell{static_cast<double>(allocationsOfThread - afterFirst) / kSolves},
                                  Cell{static_cast<double>(pageFaults() - faults) / kSolves}};
  checkedError(matrix, x, b);
  return cells;
}

}  // namespace

void countSolveAllocations(const Context& context) {
  const Names headings{"allocations, first solve", "each later one", "page faults, each later one"};
  context.tabulate({"allocations-llt", "DagLLT's solves on one thread", headings},
                   context.problems.someDefinite({"poses", "stages"}), allocationsOfSolves<Llt>);
  context.tabulate({"allocations-ldlt", "DagLDLT's solves on one thread", headings}, context.problems.reuse,
                   allocationsOfSolves<Ldlt>);
}

}  // namespace dagchol::bench
