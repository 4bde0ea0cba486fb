// SPDX-License-Identifier: MPL-2.0
// The solver inside a program that has plans of its own for MPI, StarPU and the machine.
#include <sched.h>
#include <starpu.h>
#ifdef DAGCHOLESKY_HAS_STARPU_MPI
#include <starpu_mpi.h>
#endif

#include <atomic>
#include <thread>

#include "ranks.h"

namespace {

const std::thread::id kMainThread = std::this_thread::get_id();
std::atomic<int> callsFromOtherThreads{0};
std::atomic<int> polls{0};
int pretendedLevel = -1;

}  // namespace

// MPI's profiling interface lets a program step in.
extern "C" int MPI_Query_thread(int* level) {
  return pretendedLevel < 0 ? PMPI_Query_thread(level) : (*level = pretendedLevel, MPI_SUCCESS);
}

extern "C" int MPI_Testsome(int count, MPI_Request requests[], int* done, int which[], MPI_Status statuses[]) {
  ++polls;
  callsFromOtherThreads += std::this_thread::get_id() != kMainThread;
  return PMPI_Testsome(count, requests, done, which, statuses);
}

extern "C" int MPI_Irecv(void* data, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm,
                         MPI_Request* request) {
  callsFromOtherThreads += std::this_thread::get_id() != kMainThread;
  return PMPI_Irecv(data, count, type, from, tag, comm, request);
}

namespace dagchol::test {

BOOST_AUTO_TEST_CASE(only_the_calling_thread_calls_mpi) {
  const Matrix lower = laplacian(8, 7, 6);
  pretendedLevel = MPI_THREAD_FUNNELED;
  BOOST_TEST(solves(onRanks<SpreadLlt>(MPI_COMM_WORLD, 2).compute(partOf(lower)), lower));
  pretendedLevel = -1;
  BOOST_TEST((callsFromOtherThreads == 0 && (polls > 0 || ranksIn() == 1)));
}

BOOST_AUTO_TEST_CASE(too_low_a_thread_level_is_named) {
  const Matrix part = partOf(laplacian(4, 4));
  const auto refuses = [&] {
    auto solver = onRanks<SpreadLlt>();
    return solver.compute(part).info() == Eigen::InvalidInput &&
           solver.lastErrorMessage().find("MPI_THREAD_") != std::string::npos &&
           solver.solve(Eigen::VectorXd::Ones(16)).array().isNaN().count() == 16;
  };
  pretendedLevel = isLastRank() ? MPI_THREAD_SINGLE : -1;
  BOOST_TEST(refuses());
  pretendedLevel = MPI_THREAD_FUNNELED;
  bool refusedOnThread = false;
  std::thread([&] { refusedOnThread = refuses(); }).join();
  pretendedLevel = -1;
  BOOST_TEST(refusedOnThread);
}

BOOST_AUTO_TEST_CASE(solvers_on_disjoint_communicators_share_the_machine) {
  cpu_set_t mask;
  sched_getaffinity(0, sizeof mask, &mask);
  SpreadLlt solver(MPI_COMM_SELF);
  const int workers = solver.compute(laplacian(8, 7, 6)).statistics().threads;
  BOOST_TEST(workers == std::clamp(CPU_COUNT(&mask) / ranksIn(), 1, STARPU_MAXCPUS));
}

#ifdef DAGCHOLESKY_HAS_STARPU_MPI
// It needs a process in which no solver has started StarPU.
BOOST_AUTO_TEST_CASE(a_program_keeps_its_own_starpu_mpi, *boost::unit_test::disabled()) {
  starpu_conf conf;
  starpu_conf_init(&conf);
  conf.ncpus = 1;
  conf.nopencl = 0;
  setenv("STARPU_WORKERS_NOBIND", "1", 1);
  // The first start on a machine writes files, for which the ranks would race.
  for (int turn = 0; turn < ranksIn(); MPI_Barrier(MPI_COMM_WORLD), ++turn) {
    if (turn == rankIn()) BOOST_TEST(starpu_init(&conf) == 0);
  }
  BOOST_TEST(starpu_mpi_init(nullptr, nullptr, 0) == 0);
  const Matrix lower = laplacian(8, 7, 6);
  const auto solverWorks = [&] { return solves(onRanks<SpreadLlt>().compute(partOf(lower)), lower); };
  const int rank = rankIn();
  std::vector<int> numbers(200, rank);
  std::vector<starpu_data_handle_t> handles(numbers.size());
  for (std::size_t tag = 0; tag < numbers.size(); ++tag) {
    starpu_variable_data_register(&handles[tag], STARPU_MAIN_RAM, reinterpret_cast<std::uintptr_t>(&numbers[tag]),
                                  sizeof(int));
    starpu_mpi_data_register(handles[tag], static_cast<starpu_mpi_tag_t>(tag), 0);
  }
  BOOST_TEST(solverWorks());

  // A synchronous send whose envelope comes before its receive.
  starpu_mpi_req request = nullptr;
  if (rank == 0) starpu_mpi_issend(handles[0], &request, 1, 0, MPI_COMM_WORLD);
  if (rank == 1) {
    starpu_mpi_recv(handles[1], 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    starpu_mpi_irecv(handles[0], &request, 0, 0, MPI_COMM_WORLD);
  }
  if (rank == 0) starpu_mpi_send(handles[1], 1, 1, MPI_COMM_WORLD);
  if (rank < 2) starpu_mpi_wait(&request, MPI_STATUS_IGNORE);
  BOOST_TEST(solverWorks());

  // A receive that is pending while the solver works.
  if (rank == 1) starpu_mpi_irecv(handles[2], &request, 0, 2, MPI_COMM_WORLD);
  BOOST_TEST(solverWorks());
  if (rank == 0) starpu_mpi_send(handles[2], 1, 2, MPI_COMM_WORLD);
  if (rank == 1) starpu_mpi_wait(&request, MPI_STATUS_IGNORE);
  for (starpu_data_handle_t handle : handles) starpu_data_unregister(handle);
  BOOST_TEST((numbers[0] == 0 && numbers[2] == 0 && numbers[3] == rank));

  starpu_mpi_shutdown();
  BOOST_TEST(solverWorks());
  BOOST_TEST(starpu_is_initialized());
  starpu_shutdown();
}
#endif

}  // namespace dagchol::test
