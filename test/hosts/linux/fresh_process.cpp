// SPDX-License-Identifier: MPL-2.0
// Limits that a process is born with. CTest gives each case a process of its own.
#include <sched.h>
#include <sys/mount.h>
#include <tbb/global_control.h>

#ifdef _OPENMP
#include <omp.h>
#endif

#include <boost/test/unit_test.hpp>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "platform/cgroup.h"
#include "probe.h"
#include "runtime/arena_executor.h"

namespace dagchol::test {
namespace {

using Eigen::DagKernels, Eigen::DagOrderingMethod;

/// Shows this thread alone an empty folder in place of the system's control groups.
bool hideCgroups() {
  return unshare(CLONE_NEWNS) == 0 && mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0 &&
         mount("none", "/sys/fs/cgroup", "tmpfs", 0, nullptr) == 0;
}

bool skippedUnless(bool possible, const char* need) {
  if (!possible) std::cout << "cannot run here: it needs " << need << '\n';
  return !possible;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(fresh_process)

BOOST_AUTO_TEST_CASE(a_cpu_quota_limits_the_default_threads, *boost::unit_test::disabled()) {
  if (skippedUnless(allowedCpus().size() > 1 && hideCgroups(), "two processors and a mount namespace")) return;
  std::filesystem::create_directory("/sys/fs/cgroup/cpu");
  std::ofstream("/sys/fs/cgroup/cpu.max") << "50000 100000\n";
  std::ofstream("/sys/fs/cgroup/cpu/cpu.cfs_quota_us") << "50000\n";
  std::ofstream("/sys/fs/cgroup/cpu/cpu.cfs_period_us") << "100000\n";
  BOOST_TEST(probe().threads == 1);
  BOOST_TEST(probe(DagKernels::Auto, DagOrderingMethod::Auto, 2).threads == 2);
}

#ifdef _OPENMP
BOOST_AUTO_TEST_CASE(openmp_binding_does_not_cost_threads, *boost::unit_test::disabled()) {
  if (skippedUnless(omp_get_num_places() > 1 && platform::cgroupLimits().cpus > 1, "two processors")) return;
  int threadsInRegion = 0;
#pragma omp parallel num_threads(2)
#pragma omp master
  threadsInRegion = ArenaExecutor::allowedThreads(0);
  BOOST_TEST(threadsInRegion <= omp_get_place_num_procs(0));

  const CpuList bound = platform::threadCpus();
  BOOST_REQUIRE(sizeOf(bound) == omp_get_place_num_procs(0));
  const std::size_t limit = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  BOOST_TEST(probe().threads > 1);
  BOOST_TEST(probe(DagKernels::Blas, DagOrderingMethod::Auto, 2).threads == 2);
  for (const bool nested : {false, true}) {
    const auto mask = maskOfHelper(ArenaExecutor({{{}, 2}}), nested);
    BOOST_TEST((mask && sizeOf(*mask) == omp_get_num_procs()));
  }
  BOOST_TEST(platform::threadCpus() == bound);
  BOOST_TEST(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism) == limit);

  const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
  BOOST_TEST(probe().threads == 1);
}
#endif

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
