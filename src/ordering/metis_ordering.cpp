// SPDX-License-Identifier: MPL-2.0
#include "ordering/metis_ordering.h"

#include <dlfcn.h>
#include <metis.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <mutex>
#include <new>
#include <numeric>

namespace dagchol {
namespace {

using NodeOrdering = decltype(&METIS_NodeND);

/// METIS seeds and draws from the C library's rand(), and prints when memory runs out. A copy of it in a link
/// namespace of its own has its own C library, so that neither reaches the host, whatever its other threads do.
/// Null where there are no such namespaces or METIS is linked statically.
NodeOrdering loadPrivateCopy() {
#ifdef __GLIBC__
  Dl_info linked{};
  if (dladdr(reinterpret_cast<void*>(&METIS_NodeND), &linked) == 0 || linked.dli_fname == nullptr) return nullptr;
  if (std::strstr(linked.dli_fname, "libmetis") == nullptr) return nullptr;
  void* const library = dlmopen(LM_ID_NEWLM, linked.dli_fname, RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) return nullptr;
  const auto openStream = reinterpret_cast<decltype(&fopencookie)>(dlsym(library, "fopencookie"));
  // A stream with no write function discards its output.
  FILE* const discard = openStream == nullptr ? nullptr : openStream(nullptr, "w", cookie_io_functions_t{});
  for (const char* name : {"stdout", "stderr"}) {
    auto* const stream = static_cast<FILE**>(dlsym(library, name));
    if (stream != nullptr && discard != nullptr) *stream = discard;
  }
  return reinterpret_cast<NodeOrdering>(dlsym(library, "METIS_NodeND"));
#else
  return nullptr;
#endif
}

/// Points rand() at a state of its own while it lives.
class BorrowedRandomState {
 public:
  BorrowedRandomState() : m_host(initstate(1, m_state.data(), m_state.size())) {}
  BorrowedRandomState(const BorrowedRandomState&) = delete;
  BorrowedRandomState& operator=(const BorrowedRandomState&) = delete;
  ~BorrowedRandomState() { setstate(m_host); }

 private:
  /// As large as the default state, so that METIS draws the same numbers as from that.
  alignas(std::int32_t) std::array<char, 128> m_state{};
  char* m_host;
};

/// METIS catches SIGABRT and SIGTERM to leave its own errors, and puts back the handlers without their flags. It
/// raises SIGABRT when memory runs out. A SIGTERM is the host's, so this thread holds it until the handler is back.
class SavedSignals {
 public:
  SavedSignals() {
    sigaction(SIGABRT, nullptr, &m_abort);
    sigaction(SIGTERM, nullptr, &m_terminate);
    pthread_sigmask(SIG_SETMASK, nullptr, &m_mask);
    sigset_t during = m_mask;
    sigaddset(&during, SIGTERM);
    sigdelset(&during, SIGABRT);
    pthread_sigmask(SIG_SETMASK, &during, nullptr);
  }
  SavedSignals(const SavedSignals&) = delete;
  SavedSignals& operator=(const SavedSignals&) = delete;
  ~SavedSignals() {
    sigaction(SIGABRT, &m_abort, nullptr);
    sigaction(SIGTERM, &m_terminate, nullptr);
    pthread_sigmask(SIG_SETMASK, &m_mask, nullptr);
  }

 private:
  struct sigaction m_abort {};
  struct sigaction m_terminate {};
  sigset_t m_mask{};
};

}  // namespace

bool metisCanOrder(const Graph& graph) { return graph.start.back() <= std::numeric_limits<idx_t>::max(); }

std::vector<Index> metisOrder(const Graph& graph) {
  std::vector<idx_t> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  // METIS divides by zero on an empty graph.
  if (graph.adjacent.empty()) return {order.begin(), order.end()};

  idx_t size = graph.size();
  std::vector<idx_t> start(graph.start.begin(), graph.start.end());
  std::vector<idx_t> adjacent(graph.adjacent.begin(), graph.adjacent.end());
  std::vector<idx_t> weight(graph.weight.begin(), graph.weight.end());
  std::vector<idx_t> position(size);
  const auto run = [&](NodeOrdering nodeOrdering) {
    const SavedSignals signals;
    return nodeOrdering(&size, start.data(), adjacent.data(), weight.empty() ? nullptr : weight.data(), nullptr,
                        order.data(), position.data());
  };

  static std::mutex turn;
  const std::lock_guard<std::mutex> lock(turn);
  static const NodeOrdering privateCopy = loadPrivateCopy();
  int status = METIS_OK;
  if (privateCopy != nullptr) {
    status = run(privateCopy);
  } else {
    const BorrowedRandomState random;
    status = run(&METIS_NodeND);
  }
  // The input is valid, which leaves memory as the only cause.
  if (status != METIS_OK) throw std::bad_alloc();
  return {order.begin(), order.end()};
}

}  // namespace dagchol
