// SPDX-License-Identifier: MPL-2.0
// The library inside other people's programs.
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_group.h>

#include <Eigen/DagCholesky>
#include <boost/test/unit_test.hpp>
#include <cfenv>
#include <filesystem>
#include <thread>

#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include "kernels/blas/openblas.h"
#include "platform/cgroup.h"
#include "probe.h"
#include "runtime/topology.h"
#include "support/problems.h"

using namespace dagchol::test;
using Eigen::DagKernels, Eigen::DagOrderingMethod;

namespace {

struct Job {
  DagKernels kernels = DagKernels::Auto;
  DagOrderingMethod ordering = DagOrderingMethod::NestedDissection;
  double shift = 0;
  int threads = 0;
  int partitions = 0;

  Eigen::DagLDLT<Matrix> factorize() const {
    Eigen::DagLDLT<Matrix> solver;
    solver.options().kernels = kernels;
    solver.options().ordering = ordering;
    solver.options().partitions = partitions;
    if (shift != 0) solver.setPivoting(Eigen::DagPivoting::Threshold);
    solver.setNumThreads(threads).compute(laplacian(22, 21, 20, shift));
    return solver;
  }
  Dense<double> run() const { return factorize().solve(rightHandSide()); }
  static Eigen::VectorXd rightHandSide() { return Eigen::VectorXd::Ones(22 * 21 * 20); }
};

const std::vector<Job> kJobs{{},
                             {DagKernels::Blas, DagOrderingMethod::Metis},
                             {DagKernels::Simd, DagOrderingMethod::MinimumDegree, -5.5},
                             {DagKernels::Blas, DagOrderingMethod::Auto, -1}};
constexpr int kSolvers = 8;

const Dense<double>& loneResult(int k) {
  static const auto results = [] {
    std::vector<Dense<double>> all;
    for (Job job : kJobs) {
      job.threads = 1;
      all.push_back(job.run());
      BOOST_TEST(lowerBackwardError(laplacian(22, 21, 20, job.shift), all.back(), Job::rightHandSide()) < 1e-15);
    }
    return all;
  }();
  return results[k % kJobs.size()];
}

/// `launch(work)` must call work(k) for each k below kSolvers.
template <class Launch>
void checkSideBySide(const Launch& launch) {
  std::vector<Dense<double>> results(kSolvers);
  launch([&](int k) { results[k] = kJobs[k % kJobs.size()].run(); });
  for (int k = 0; k < kSolvers; ++k) BOOST_TEST(sameBits(results[k], loneResult(k)));
}

template <class Work>
void onThreads(const Work& work) {
  std::vector<std::thread> threads(kSolvers);
  for (int k = 0; k < kSolvers; ++k) threads[k] = std::thread(work, k);
  for (std::thread& thread : threads) thread.join();
}

int blasThreads() {
  const dagchol::blas::OpenBlas* const library = dagchol::blas::openBlas();
  return library == nullptr ? 0 : library->threads();
}

}  // namespace

Probe dagchol::test::probe(DagKernels kernels, DagOrderingMethod ordering, int threads) {
  const auto solver = Job{kernels, ordering, 0, threads}.factorize();
  const Dense<double> x = solver.solve(Job::rightHandSide());
  BOOST_TEST(lowerBackwardError(laplacian(22, 21, 20), x, Job::rightHandSide()) < 1e-15);
  return {solver.statistics().threads, solver.statistics().kernels, solver.statistics().ordering};
}

BOOST_AUTO_TEST_SUITE(hosts)

BOOST_AUTO_TEST_CASE(the_hosts_state_is_left_as_it_was) {
  loneResult(0);
  std::srand(5);
  const int nextRandom = std::rand();
  const dagchol::CpuList cpus = dagchol::allowedCpus();
  const int blasThreadsBefore = blasThreads();
  for (std::size_t k = 0; k < kJobs.size(); ++k) {
    std::srand(5);
    std::fesetround(FE_UPWARD);
    const Dense<double> x = kJobs[k].run();
    BOOST_TEST(std::fegetround() == FE_UPWARD);
    std::fesetround(FE_TONEAREST);
    BOOST_TEST(sameBits(x, loneResult(static_cast<int>(k))));
    BOOST_TEST(std::rand() == nextRandom);
    BOOST_TEST(blasThreads() == blasThreadsBefore);
  }
#ifdef __linux__
  for (const auto& thread : std::filesystem::directory_iterator("/proc/self/task")) {
    cpu_set_t mask;
    if (sched_getaffinity(std::stoi(thread.path().filename()), sizeof mask, &mask) == 0)
      BOOST_TEST(CPU_COUNT(&mask) == static_cast<int>(cpus.size()));
  }
#endif
  BOOST_TEST(dagchol::allowedCpus() == cpus);
}

BOOST_AUTO_TEST_CASE(openblas_and_metis_do_the_work_that_they_are_chosen_for) {
  const Probe used = probe(DagKernels::Blas, DagOrderingMethod::Metis);
  BOOST_TEST(used.kernels == "OpenBLAS");
  BOOST_TEST((used.ordering == DagOrderingMethod::Metis));
}

#ifdef __GLIBC__
BOOST_AUTO_TEST_CASE(a_nan_does_not_trip_the_hosts_traps) {
  Matrix matrix = laplacian(12, 12, 12);
  matrix.coeffRef(5, 5) = std::numeric_limits<double>::infinity();
  feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
  const Eigen::ComputationInfo info = Eigen::DagLDLT<Matrix>(matrix).info();
  fedisableexcept(FE_ALL_EXCEPT);
  BOOST_TEST(info == Eigen::NumericalIssue);
}
#endif

BOOST_AUTO_TEST_CASE(solvers_on_threads_give_the_bits_of_a_lone_run) {
  checkSideBySide([](const auto& work) { onThreads(work); });
}

BOOST_AUTO_TEST_CASE(solvers_in_a_parallel_for_give_the_bits_of_a_lone_run) {
  checkSideBySide([](const auto& work) { tbb::parallel_for(0, kSolvers, work); });
}

#ifdef _OPENMP
BOOST_AUTO_TEST_CASE(solvers_in_an_openmp_region_give_the_bits_of_a_lone_run) {
  checkSideBySide([](const auto& work) {
#pragma omp parallel for num_threads(kSolvers)
    for (int k = 0; k < kSolvers; ++k) work(k);
  });
}
#endif

BOOST_AUTO_TEST_CASE(many_threads_share_one_solver) {
  for (const int job : {0, 2}) {
    const auto solver = kJobs[job].factorize();
    std::vector<Dense<double>> results(kSolvers);
    std::vector<double> corners(kSolvers);
    onThreads([&](int k) {
      results[k] = solver.solve(Job::rightHandSide());
      corners[k] = solver.matrixL().nestedExpression().coeffs().sum();
    });
    for (int k = 0; k < kSolvers; ++k) BOOST_TEST((sameBits(results[k], loneResult(job)) && corners[k] == corners[0]));
  }
}

BOOST_AUTO_TEST_CASE(every_limit_on_threads_is_obeyed) {
  const auto threadsUsed = [](int asked) {
    return Job{DagKernels::Auto, DagOrderingMethod::Auto, 0, asked}.factorize().statistics().threads;
  };
  BOOST_TEST(threadsUsed(1) == 1);
  BOOST_TEST((threadsUsed(0) > 1) ==
             (dagchol::allowedCpus().size() != 1 && dagchol::platform::cgroupLimits().cpus > 1));
  BOOST_TEST(tbb::task_arena(1).execute([&] { return threadsUsed(0); }) == 1);
  if (!dagchol::allowedCpus().empty()) {
    const dagchol::Pinned pinned({dagchol::allowedCpus().front()});
    BOOST_TEST(threadsUsed(0) == 1);
  }
  BOOST_TEST(Eigen::DagLDLT<Matrix>(laplacian(6, 6, 6)).statistics().threads == 1);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 1);
  BOOST_TEST(threadsUsed(4) == 1);
}

BOOST_AUTO_TEST_CASE(bits_do_not_depend_on_threads_or_partitions) {
  const tbb::global_control room(tbb::global_control::max_allowed_parallelism, 256);
  for (const auto& [threads, partitions] : {std::pair(3, 0), std::pair(8, 3), std::pair(256, 0), std::pair(256, 16)}) {
    for (std::size_t k = 0; k < kJobs.size(); ++k) {
      Job job = kJobs[k];
      job.threads = threads;
      job.partitions = partitions;
      BOOST_TEST(sameBits(job.run(), loneResult(static_cast<int>(k))));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_cancelled_task_group_does_not_reach_the_solver) {
  Dense<double> x;
  tbb::task_group group;
  group.run_and_wait([&] {
    group.cancel();
    x = kJobs[0].run();
  });
  BOOST_TEST(sameBits(x, loneResult(0)));
}

#ifndef _WIN32
BOOST_AUTO_TEST_CASE(a_child_of_fork_finishes_its_work) {
  const Dense<double>& expected = loneResult(0);
  auto inherited = kJobs[0].factorize();
  const pid_t child = fork();
  if (child == 0) {
    constexpr unsigned kSecondsToAHang = 120;
    alarm(kSecondsToAHang);
    const bool same =
        sameBits<double>(inherited.solve(Job::rightHandSide()), expected) && sameBits(kJobs[0].run(), expected);
    inherited = {};
    _exit(same ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  BOOST_TEST(status == 0);
}
#endif

BOOST_AUTO_TEST_SUITE_END()
