// SPDX-License-Identifier: MPL-2.0
#include "contenders/runner.h"

#include <malloc.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <memory>
#include <set>
#include <system_error>
#include <utility>

namespace dagchol::bench {
namespace {

struct Request {
  Figure figure;
  int threads;
  double budget;
};

/// The child's side.
class Server {
 public:
  Server(MakeContender make, const Setting& setting, const LowerMatrix& matrix, const Eigen::MatrixXd& b)
      : m_solver(make(setting)), m_matrix(matrix), m_b(b), m_x(b.col(0)) {}

  Measurement answer(const Request& request) {
    if (std::exchange(m_threads, request.threads) != request.threads) m_solver->setThreads(request.threads);
    if (request.figure == &Measurement::whole) return wholeJob();
    Measurement result;
    if (request.figure == &Measurement::again) {
      result.again = bestSecondsOf([&] { m_solver->factorize(); }, 1, request.budget);
      if (m_memory) result.bytes = std::exchange(m_memory, std::nullopt)->bytes();
      return result;
    }
    int count = request.figure == &Measurement::solveMany ? kManyVectors : 1;
    if (request.figure == &Measurement::solveTwo) count = 2;
    // The first solve of a size pays for its workspace.
    if (m_x.cols() != count) {
      m_x.resize(m_b.rows(), count);
      solve();
    }
    result.*request.figure = bestSecondsOf([&] { solve(); }, 1, request.budget);
    if (m_checked.emplace(count, request.threads).second) {
      const double error = checkedError(m_matrix, m_x.rightCols(1), m_b.col(count - 1));
      if (count == 1) result.error = error;
    }
    return result;
  }

 private:
  void solve() { m_solver->solve(m_b.data(), m_x.data(), static_cast<int>(m_x.cols())); }

  Measurement wholeJob() {
    // What the constructor freed would be neither fresh nor counted.
    malloc_trim(0);
    m_memory.emplace();
    Measurement result;
    result.analysis = secondsOf([&] { m_solver->analyze(); });
    result.first = secondsOf([&] { m_solver->factorize(); });
    result.whole = result.analysis + result.first + secondsOf([&] { solve(); });
    if (m_solver->flops() > 0) result.flops = m_solver->flops();
    return result;
  }

  std::unique_ptr<Contender> m_solver;
  const LowerMatrix& m_matrix;
  const Eigen::MatrixXd& m_b;
  Eigen::MatrixXd m_x;
  int m_threads = 0;
  std::optional<PeakMemory> m_memory;
  /// Columns and threads.
  std::set<std::pair<int, int>> m_checked;
};

template <class Message>
bool sendMessage(int socket, const Message& message) {
  return send(socket, &message, sizeof message, MSG_NOSIGNAL) == static_cast<ssize_t>(sizeof message);
}

template <class Message>
bool receiveMessage(int socket, Message& message) {
  return recv(socket, &message, sizeof message, MSG_WAITALL) == static_cast<ssize_t>(sizeof message);
}

}  // namespace

void Measurement::improve(const Measurement& other) {
  using M = Measurement;
  for (const Figure figure : {&M::analysis, &M::first, &M::whole, &M::again, &M::solve, &M::solveTwo, &M::solveMany,
                              &M::bytes, &M::error, &M::flops}) {
    this->*figure = std::min(this->*figure, other.*figure);
  }
}

Runner::Runner(MakeContender make, const Setting& setting, const LowerMatrix& matrix, const Eigen::MatrixXd& b) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) throw std::system_error(errno, std::generic_category());
  m_process = startChild([&] {
    Server server(make, setting, matrix, b);
    for (Request request{}; receiveMessage(ends[1], request);) sendMessage(ends[1], server.answer(request));
  });
  close(ends[1]);
  m_socket = ends[0];
}

Runner::~Runner() {
  kill(m_process, SIGKILL);
  waitpid(m_process, nullptr, 0);
  if (!hasFailed()) close(m_socket);
}

std::optional<Measurement> Runner::measure(Figure figure, int threads, double budget) {
  if (hasFailed()) return std::nullopt;
  kill(m_process, SIGCONT);
  Measurement result;
  if (!sendMessage(m_socket, Request{figure, threads, budget}) || !receiveMessage(m_socket, result)) {
    close(std::exchange(m_socket, -1));
    return std::nullopt;
  }
  kill(m_process, SIGSTOP);
  return result;
}

}  // namespace dagchol::bench
