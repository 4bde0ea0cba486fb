// SPDX-License-Identifier: MPL-2.0
#include "platform/cgroup.h"

#include <algorithm>
#include <array>
#include <fstream>

namespace dagchol::platform {
namespace {

/// The first two numbers of a file. One that is missing, or a word such as "max", reads as 0.
std::array<double, 2> numbersIn(const std::string& file) {
  std::ifstream stream(file);
  stream.imbue(std::locale::classic());
  std::array<double, 2> numbers{};
  stream >> numbers[0] >> numbers[1];
  return numbers;
}

void tighten(double& limit, double amount, double per = 1) {
  if (amount > 0 && per > 0) limit = std::min(limit, amount / per);
}

/// A container often sees only its own group, as the root, and then the deeper folders do not exist.
template <class Visit>
void upToRoot(const std::string& mount, std::string group, const Visit& visit) {
  for (;;) {
    visit(mount + group + '/');
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return;
    group.erase(slash);
  }
}

}  // namespace

CgroupLimits cgroupLimits(const std::string& root) {
  CgroupLimits limits;
  const auto readVersion2 = [&](const std::string& folder) {
    tighten(limits.bytes, numbersIn(folder + "memory.max")[0]);
    const auto [quota, period] = numbersIn(folder + "cpu.max");
    tighten(limits.cpus, quota, period);
  };
  const auto readMemory = [&](const std::string& folder) {
    tighten(limits.bytes, numbersIn(folder + "memory.limit_in_bytes")[0]);
  };
  const auto readCpu = [&](const std::string& folder) {
    tighten(limits.cpus, numbersIn(folder + "cpu.cfs_quota_us")[0], numbersIn(folder + "cpu.cfs_period_us")[0]);
  };

  const std::string mounts = root + "/sys/fs/cgroup/";
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is "number:controller,controller:group", with no controllers in version 2.
  for (std::string number, controllers, group;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, group);) {
    const std::string list = ',' + controllers + ',';
    if (controllers.empty()) upToRoot(mounts, group, readVersion2);
    if (list.find(",memory,") != std::string::npos) upToRoot(mounts + "memory", group, readMemory);
    if (list.find(",cpu,") != std::string::npos) upToRoot(mounts + "cpu", group, readCpu);
  }
  return limits;
}

}  // namespace dagchol::platform
