// SPDX-License-Identifier: MPL-2.0
#include "platform/stand_ins.h"

#ifdef __linux__

#include <dlfcn.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <thread>

#include "platform/imports.h"

namespace dagchol::platform {
namespace {

using Handler = void (*)(int);

/// The sequence of glibc's rand(), r[k] = r[k - 3] + r[k - 31], so that an order is the one that METIS gives there.
class LaggedFibonacci {
 public:
  void seed(unsigned value) {
    std::int64_t word = static_cast<std::int32_t>(value == 0 ? 1 : value);
    for (std::uint32_t& state : m_state) {
      state = static_cast<std::uint32_t>(word);
      word = (word * 16807 % INT32_MAX + INT32_MAX) % INT32_MAX;
    }
    m_at = 0;
    for (int k = 0; k < 10 * kLag; ++k) next();
  }

  int next() {
    const std::uint32_t sum = m_state[(m_at + 3) % kLag] += m_state[m_at];
    m_at = (m_at + 1) % kLag;
    return static_cast<int>(sum >> 1);
  }

 private:
  static constexpr int kLag = 31;
  std::array<std::uint32_t, kLag> m_state{};
  int m_at = 0;
};

/// The host may share the intruder's file, so a stand-in passes other threads on to the real function.
struct {
  std::atomic<std::thread::id> thread{};
  LaggedFibonacci random;
  Handler onAbort = nullptr;
  Handler onTerminate = nullptr;
} fenced;

bool isFenced() { return fenced.thread.load() == std::this_thread::get_id(); }

/// Looked up, because our own call would be redirected too if the intruder is linked statically.
template <class Function>
Function* realFunction(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

/// glibc's headers choose between these names.
constexpr std::array<const char*, 2> kSignalNames{"signal", "__sysv_signal"};

struct RealFunctions {
  std::array<Handler (*)(int, Handler), 2> signal{realFunction<Handler(int, Handler)>(kSignalNames[0]),
                                                  realFunction<Handler(int, Handler)>(kSignalNames[1])};
  int (*raise)(int) = realFunction<int(int)>("raise");
  int (*rand)() = realFunction<int()>("rand");
  void (*srand)(unsigned) = realFunction<void(unsigned)>("srand");
};

const RealFunctions& real() {
  static const RealFunctions functions;
  return functions;
}

/// What the intruder is told it has replaced, and so what it puts back.
void previousHandler(int /*number*/) {}

/// Only the first handler for each signal is the intruder's: a later call comes from a handler of the host.
template <int Name>
Handler signalStandIn(int number, Handler handler) {
  if (!isFenced() || (number != SIGABRT && number != SIGTERM)) return real().signal[Name](number, handler);
  Handler& kept = number == SIGABRT ? fenced.onAbort : fenced.onTerminate;
  if (kept != nullptr && handler != previousHandler) return real().signal[Name](number, handler);
  kept = handler == previousHandler ? nullptr : handler;
  return previousHandler;
}

int raiseStandIn(int number) {
  if (!isFenced() || number != SIGABRT || fenced.onAbort == nullptr) return real().raise(number);
  fenced.onAbort(number);
  return 0;
}

int randStandIn() { return isFenced() ? fenced.random.next() : real().rand(); }
void srandStandIn(unsigned seed) { isFenced() ? fenced.random.seed(seed) : real().srand(seed); }

}  // namespace

bool callWithStandIns(const Intruder& intruder, const std::function<void()>& call) {
  if (real().raise == nullptr) return false;
  RedirectedImports imports;
  bool holdsSignals = false;
  for (const void* code : intruder.code) {
    holdsSignals |= imports.redirect(code, kSignalNames[0], signalStandIn<0>);
    holdsSignals |= imports.redirect(code, kSignalNames[1], signalStandIn<1>);
    imports.redirect(code, "raise", raiseStandIn);
    imports.redirect(code, "rand", randStandIn);
    imports.redirect(code, "srand", srandStandIn);
    if (!intruder.hasOwnHeap) continue;
    imports.redirect(code, "malloc", std::malloc);
    imports.redirect(code, "calloc", std::calloc);
    imports.redirect(code, "realloc", std::realloc);
    imports.redirect(code, "free", std::free);
  }
  if (!holdsSignals) return false;
  fenced.random.seed(1);
  fenced.onAbort = fenced.onTerminate = nullptr;
  fenced.thread = std::this_thread::get_id();
  call();
  fenced.thread = std::thread::id();
  return true;
}

}  // namespace dagchol::platform

#else

bool dagchol::platform::callWithStandIns(const Intruder& /*intruder*/, FunctionRef<void()> /*call*/) { return false; }

#endif
