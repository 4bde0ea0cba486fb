// SPDX-License-Identifier: MPL-2.0
#include "platform/cgroup.h"

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>

namespace dagchol::test {
namespace {

/// The limits of a process in `groups`, on a system with these files under /sys/fs/cgroup.
platform::CgroupLimits limitsWith(const std::string& groups, std::map<std::string, std::string> files) {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("dagchol-cgroup-" + std::to_string(std::random_device()()));
  files["../../../proc/self/cgroup"] = groups;
  for (const auto& [name, text] : files) {
    const fs::path file = (root / "sys/fs/cgroup" / name).lexically_normal();
    fs::create_directories(file.parent_path());
    std::ofstream(file) << text << '\n';
  }
  const platform::CgroupLimits limits = platform::cgroupLimits(root.string());
  fs::remove_all(root);
  return limits;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(hosts)

BOOST_AUTO_TEST_CASE(the_tightest_cgroup_up_to_the_root_counts) {
  const auto limits = limitsWith("0::/pods/a:b/job", {{"pods/cpu.max", "250000 100000"},
                                                      {"pods/memory.max", "max"},
                                                      {"cpu.max", "800000 100000"},
                                                      {"memory.max", "4096"},
                                                      {"other/cpu.max", "1000 100000"}});
  BOOST_TEST(limits.cpus == 2.5);
  BOOST_TEST(limits.bytes == 4096);
}

BOOST_AUTO_TEST_CASE(cgroups_of_version_1_are_read_by_controller) {
  const auto limits = limitsWith("5:cpuset:/other\n4:cpu,cpuacct:/job\n3:memory:/unseen\n0::/",
                                 {{"cpu/cpu.cfs_quota_us", "-1"},
                                  {"cpu/cpu.cfs_period_us", "100000"},
                                  {"cpu/job/cpu.cfs_quota_us", "25000"},
                                  {"cpu/job/cpu.cfs_period_us", "50000"},
                                  {"cpu/other/cpu.cfs_quota_us", "1000"},
                                  {"cpu/other/cpu.cfs_period_us", "50000"},
                                  {"memory/memory.limit_in_bytes", "8192"}});
  BOOST_TEST(limits.cpus == 0.5);
  BOOST_TEST(limits.bytes == 8192);
}

BOOST_AUTO_TEST_CASE(absent_or_unreadable_cgroups_set_no_limit) {
  for (const char* text : {"max 100000", "", "100000", "100000 0", "what"}) {
    BOOST_TEST(std::isinf(limitsWith("0::/", {{"cpu.max", text}}).cpus));
  }
  BOOST_TEST(std::isinf(limitsWith("", {{"memory.max", "1"}}).bytes));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
