// SPDX-License-Identifier: MPL-2.0
#include "programs/io/matlab/matio/child_process.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <memory>
#include <system_error>

namespace dagchol::cli {
namespace {

using PipeEnd = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void failToStart() { throw std::system_error(errno, std::generic_category(), "cannot start a process"); }

void lowerLimit(int resource, std::int64_t value) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max = std::min(limit.rlim_cur, static_cast<rlim_t>(value));
  setrlimit(resource, &limit);
}

void confine(const ChildLimits& limits) {
  // The parent's handlers must not run, and the parent alone says what went wrong.
  for (int number = 1; number < NSIG; ++number) std::signal(number, SIG_DFL);
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    if (nowhere >= 0) dup2(nowhere, stream);
  }
  lowerLimit(RLIMIT_CORE, 0);
  lowerLimit(RLIMIT_CPU, limits.seconds);
  std::int64_t mappedPages = 0;
  if (std::ifstream("/proc/self/statm") >> mappedPages) {
    lowerLimit(RLIMIT_AS, mappedPages * sysconf(_SC_PAGESIZE) + limits.bytes);
  }
}

struct ChildReaper {
  pid_t child;
  ~ChildReaper() {
    while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
};

}  // namespace

void runInChild(const ChildLimits& limits, const std::function<void(std::FILE*)>& produce,
                const std::function<void(std::FILE*)>& consume) {
  int ends[2];
  if (pipe(ends) != 0) failToStart();
  PipeEnd reading(fdopen(ends[0], "rb"), std::fclose);
  PipeEnd writing(fdopen(ends[1], "wb"), std::fclose);
  const pid_t child = reading && writing ? fork() : -1;
  if (child < 0) failToStart();
  if (child == 0) {
    try {
      reading.reset();
      confine(limits);
      produce(writing.get());
      std::fflush(writing.get());
    } catch (...) {
      _exit(1);
    }
    _exit(0);
  }
  writing.reset();
  const ChildReaper reaper{child};
  // This is closed before the wait, which ends a child that still writes.
  const PipeEnd source = std::move(reading);
  consume(source.get());
}

}  // namespace dagchol::cli
