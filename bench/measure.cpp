// SPDX-License-Identifier: MPL-2.0
#include "measure.h"

#include <malloc.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <iostream>
#include <system_error>

#include "programs/cli/backward_error.h"

namespace dagchol::bench {
namespace {

/// Far above what any of the solvers leaves without refinement, and far below what a wrong factor does.
constexpr double kWrongAnswer = 1e-8;

int failures = 0;

double statusBytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.rfind(field, 0) == 0) return 1024 * std::stod(line.substr(field.size()));
  }
  return kNotMeasured;
}

}  // namespace

std::vector<double> inTurns(const std::vector<std::function<void()>>& works, int least, double budget) {
  std::vector<double> best(works.size(), kNotMeasured);
  const Stopwatch watch;
  for (int round = 0; round < least || watch.seconds() < budget; ++round) {
    for (std::size_t k = 0; k < works.size(); ++k) best[k] = std::min(best[k], secondsOf(works[k]));
  }
  return best;
}

double checkedError(const LowerMatrix& matrix, const Eigen::VectorXd& x, const Eigen::VectorXd& b) {
  const double error = cli::backwardError(matrix, true, x, b);
  if (!(error < kWrongAnswer)) throw std::runtime_error("a wrong answer, of backward error " + std::to_string(error));
  return error;
}

void noteFailedRun() { ++failures; }

int failedRuns() { return failures; }

int startChild(const std::function<void()>& work) {
  std::cout.flush();
  // Free pages that are still resident would count as the child's without being fresh.
  malloc_trim(0);
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "fork");
  if (child > 0) return child;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  try {
    work();
  } catch (const std::exception& error) {
    std::cerr << "(a run failed: " << error.what() << ")\n";
  }
  _exit(0);
}

bool runInChild(const std::function<void()>& work, void* result, std::size_t bytes) {
  int ends[2];
  if (pipe(ends) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  const int child = startChild([&] {
    work();
    if (write(ends[1], result, bytes) < 0) throw std::system_error(errno, std::generic_category(), "write");
  });
  close(ends[1]);
  const bool complete = read(ends[0], result, bytes) == static_cast<ssize_t>(bytes);
  close(ends[0]);
  waitpid(child, nullptr, 0);
  if (!complete) noteFailedRun();
  return complete;
}

PeakMemory::PeakMemory() : m_start(statusBytes("VmRSS:")) {
  // This resets the high-water mark.
  std::ofstream("/proc/self/clear_refs") << "5";
}

double PeakMemory::bytes() const { return statusBytes("VmHWM:") - m_start; }

}  // namespace dagchol::bench
