// SPDX-License-Identifier: MPL-2.0
#include "platform/launcher.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <string>

#ifdef __linux__
#include <sched.h>
#include <unistd.h>
#endif

#include "platform/affinity.h"

namespace dagchol::platform {
namespace {

/// The number of ranks on this machine, from Open MPI, MPICH and Intel MPI, MVAPICH, Cray's PALS, and Slurm. Slurm's
/// lists the machines, and starts with the fullest.
constexpr const char* kLocalSizes[] = {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "MV2_COMM_WORLD_LOCAL_SIZE",
                                       "PALS_LOCAL_SIZE", "SLURM_STEP_TASKS_PER_NODE"};

#ifdef __linux__

bool hasVariable(pid_t process, const std::string& name) {
  std::ifstream file("/proc/" + std::to_string(process) + "/environ");
  for (std::string entry; std::getline(file, entry, '\0');) {
    if (entry.rfind(name + "=", 0) == 0) return true;
  }
  return false;
}

pid_t parentOf(pid_t process) {
  std::ifstream file("/proc/" + std::to_string(process) + "/status");
  pid_t parent = 0;
  for (std::string word; file >> word && word != "PPid:";) continue;
  file >> parent;
  return parent;
}

/// The launcher is the nearest ancestor without the variable. Any before it is a script that wraps this rank.
int processorsOfLauncher(const char* variable) {
  pid_t process = getppid();
  while (process > 1 && hasVariable(process, variable)) process = parentOf(process);
  cpu_set_t mask;
  return process > 0 && sched_getaffinity(process, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : 0;
}

#else

int processorsOfLauncher(const char* /*variable*/) { return 0; }

#endif

}  // namespace

int ranksOnTheseProcessors() {
  for (const char* const variable : kLocalSizes) {
    const char* const value = std::getenv(variable);
    const long ranks = value ? std::strtol(value, nullptr, 10) : 0;
    if (ranks <= 0) continue;
    const long own = std::max<long>(1, static_cast<long>(threadCpus().size()));
    const long all = std::max<long>(own, processorsOfLauncher(variable));
    return static_cast<int>((ranks * own + all - 1) / all);
  }
  return 1;
}

}  // namespace dagchol::platform
