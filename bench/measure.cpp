// SPDX-License-Identifier: MPL-2.0
#include "measure.h"

#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <iostream>

namespace dagchol::bench {
namespace {

double statusBytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.rfind(field, 0) == 0) return 1024 * std::stod(line.substr(field.size()));
  }
  return kNotMeasured;
}

}  // namespace

bool runInChild(const std::function<void()>& work, void* result, std::size_t bytes) {
  int ends[2];
  if (pipe(ends) != 0) return false;
  std::cout.flush();
  // Free pages that are still resident would count as the child's without being fresh.
  malloc_trim(0);
  const pid_t child = fork();
  if (child == 0) {
    try {
      work();
    } catch (const std::exception& error) {
      std::cerr << "(a run failed: " << error.what() << ")\n";
      _exit(1);
    }
    _exit(write(ends[1], result, bytes) == static_cast<ssize_t>(bytes) ? 0 : 1);
  }
  close(ends[1]);
  const bool complete = read(ends[0], result, bytes) == static_cast<ssize_t>(bytes);
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return complete;
}

PeakMemory::PeakMemory() : m_start(statusBytes("VmRSS:")) {
  // This resets the high-water mark.
  std::ofstream("/proc/self/clear_refs") << "5";
}

double PeakMemory::bytes() const { return statusBytes("VmHWM:") - m_start; }

}  // namespace dagchol::bench
