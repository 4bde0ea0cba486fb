// SPDX-License-Identifier: MPL-2.0
#include <boost/test/unit_test.hpp>
#include <random>

#include "parity.h"
#include "runtime/flow_executor.h"

namespace dagchol::test {
namespace {

/// Runs a flow in an order that only the named accesses constrain, with a liking for the latest tasks. A datum that a
/// task uses without naming it then changes the result.
class ContraryExecutor final : public FlowExecutor {
 public:
  explicit ContraryExecutor(int threads) : m_threads(threads) {}

  int threads() const override { return m_threads; }

  void runFlow(const TaskFlow& flow, FlowBody body) const override {
    ++flows;
    std::vector<std::vector<Index>> successors(flow.tasks());
    std::vector<Index> missing(flow.tasks(), 0);
    std::vector<Index> writer(flow.data(), kNone);
    std::vector<std::vector<Index>> readers(flow.data());
    std::vector<Index> ready;
    for (Index task = 0; task < flow.tasks(); ++task) {
      const auto follow = [&](Index earlier) {
        if (earlier == kNone) return;
        successors[earlier].push_back(task);
        ++missing[task];
      };
      for (const Index datum : flow.reads(task)) {
        follow(writer[datum]);
        readers[datum].push_back(task);
      }
      for (const Index datum : flow.writes(task)) {
        follow(std::exchange(writer[datum], task));
        for (const Index reader : std::exchange(readers[datum], {})) follow(reader);
      }
      if (missing[task] == 0) ready.push_back(task);
    }
    while (!ready.empty()) {
      if (m_random() % 4 == 0) std::swap(ready.back(), ready[m_random() % ready.size()]);
      const Index task = ready.back();
      ready.pop_back();
      body(task, static_cast<int>(m_random() % threads()));
      for (const Index next : successors[task]) {
        if (--missing[next] == 0) ready.push_back(next);
      }
    }
  }

  mutable int flows = 0;

 private:
  int m_threads;
  mutable std::mt19937 m_random;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(flow)

BOOST_AUTO_TEST_CASE(every_order_that_the_accesses_allow_gives_the_same_result) {
  // Few tasks are fused for so many threads.
  const ContraryExecutor executor(12);
  const RuntimeUnderTest subject{Eigen::DagRuntime::Tbb, executor.threads(), [&](const std::function<void()>& use) {
                                   const ExecutorOverride override(executor);
                                   use();
                                 }};
  checkSameBits(subject);
  checkChangedValues(subject);
  checkFailures(subject);
  checkProgressAndTrace(subject);
  BOOST_TEST(executor.flows > 10);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dagchol::test
