// SPDX-License-Identifier: MPL-2.0
#include "network.h"

#include <Eigen/DagCholesky>

#include <map>
#include <queue>

#include "distributed/plan/factor_plan.h"
#include "distributed/plan/source_order.h"
#include "kernels/kernels.h"
#include "matrix/input.h"

namespace dagchol::bench {
namespace {

using distributed::FactorPlan;
using distributed::RankProgram;
using Action = RankProgram::Action;

constexpr double kSecondsPerTask = 10e-6;

template <class T>
using SmallestFirst = std::priority_queue<T, std::vector<T>, std::greater<>>;

/// A rank's program, with the dependencies that StarPU would find in it.
struct SimulatedRank {
  explicit SimulatedRank(RankProgram given)
      : program(std::move(given)),
        successors(program.actions.size()),
        missing(program.actions.size(), 1),
        open(program.epochs(), 0) {
    // In a factorization no datum is written once it has been read.
    std::vector<Index> writer(program.flow.data(), kNone);
    for (Index k = 0; k < sizeOf(program.actions); ++k) {
      const Action& action = program.actions[k];
      const Span<const Index> data = program.dataOf(action);
      const Index writes =
          action.kind == Action::kRun ? program.flow.writes(action.what).size() : action.kind == Action::kReceive;
      for (Index d = 0; d < data.size(); ++d) {
        if (writer[data[d]] != kNone) successors[writer[data[d]]].push_back(k), ++missing[k];
        if (d < writes) writer[data[d]] = k;
      }
      ++open[action.epoch];
    }
  }

  RankProgram program;
  std::vector<std::vector<Index>> successors;
  /// Its submission counts as one.
  std::vector<Index> missing;
  std::vector<Index> open;
  Index submitted = 0;
  Index endedEpochs = 0;
  /// Urgent tasks first, and then by their place in the stream.
  SmallestFirst<std::pair<bool, Index>> ready;
  int busy = 0;
  double work = 0;
  /// For sending and for receiving: when the link is free, and its bytes.
  double freeAt[2] = {};
  double bytes[2] = {};
};

class Simulation {
 public:
  Simulation(const FactorPlan& plan, std::vector<SimulatedRank>& ranks, const Machine& machine)
      : m_plan(plan), m_ranks(ranks), m_machine(machine) {}

  void run(Prediction& result) {
    for (int rank = 0; rank < sizeOf(m_ranks); ++rank) advance(rank);
    while (!m_ends.empty()) {
      const auto [time, rank, action] = m_ends.top();
      m_ends.pop();
      m_now = time;
      SimulatedRank& state = m_ranks[rank];
      const Action& ended = state.program.actions[action];
      state.busy -= ended.kind == Action::kRun;
      result.messages += ended.kind == Action::kReceive;
      --state.open[ended.epoch];
      for (const Index next : state.successors[action]) satisfy(rank, next);
      advance(rank);
    }
    result.seconds = m_now;
  }

 private:
  void advance(int rank) {
    SimulatedRank& state = m_ranks[rank];
    const RankProgram& program = state.program;
    while (state.endedEpochs < program.epochs() && state.open[state.endedEpochs] == 0) ++state.endedEpochs;
    while (state.submitted < sizeOf(program.actions) &&
           program.awaited[program.actions[state.submitted].epoch] <= state.endedEpochs) {
      satisfy(rank, state.submitted++);
    }
    for (; state.busy < m_machine.workers && !state.ready.empty(); ++state.busy, state.ready.pop()) {
      const Index action = state.ready.top().second;
      const double seconds = m_plan.stream.seconds(program.actions[action].what);
      state.work += seconds;
      m_ends.emplace(m_now + seconds + kSecondsPerTask, rank, action);
    }
  }

  void satisfy(int rank, Index which) {
    SimulatedRank& state = m_ranks[rank];
    if (--state.missing[which] > 0) return;
    const Action& action = state.program.actions[which];
    if (action.kind == Action::kRun) return state.ready.emplace(!state.program.flow.isUrgent(action.what), which);
    const bool sends = action.kind == Action::kSend;
    const auto [other, isFirst] =
        m_halfReady.try_emplace({sends ? rank : action.peer, sends ? action.peer : rank, action.tag}, which);
    if (isFirst) return;
    const double bytes = static_cast<double>(m_plan.entries[action.what]) * sizeof(double);
    const double seconds = bytes / m_machine.bytesPerSecond;
    double start = m_now + 2 * m_machine.latencySeconds;
    for (const int direction : {0, 1}) {
      SimulatedRank& end = m_ranks[sends == (direction == 0) ? rank : action.peer];
      start = std::max(start, end.freeAt[direction]);
      end.freeAt[direction] = start + seconds;
      end.bytes[direction] += bytes;
    }
    m_ends.emplace(start + seconds + m_machine.latencySeconds, rank, which);
    m_ends.emplace(start + seconds + m_machine.latencySeconds, action.peer, other->second);
    m_halfReady.erase(other);
  }

  const FactorPlan& m_plan;
  std::vector<SimulatedRank>& m_ranks;
  const Machine& m_machine;
  double m_now = 0;
  SmallestFirst<std::tuple<double, int, Index>> m_ends;
  /// By its sender, receiver and tag, the action at the end of a transfer that was ready first.
  std::map<std::tuple<int, int, Offset>, Index> m_halfReady;
};

}  // namespace

NetworkSimulator::NetworkSimulator(const LowerMatrix& matrix) {
  const Pattern pattern = readPattern(Eigen::internal::dag_view(matrix, Eigen::Lower));
  const int shift = chooseKernels<double>(Eigen::DagKernels::Auto, true).shift();
  ForkJoin::with(0, [&](const ForkJoin& loops) {
    m_symbolic =
        analyze(pattern, choosePivotOrder(pattern, {}, loops), {0, 1, shift, SubtreeKinds::SmallWithElements}, loops);
  });
  m_order = distributed::interleaveBranches(m_symbolic);
  distributed::adaptUpdates(m_symbolic, m_order);
}

Prediction NetworkSimulator::predict(int ranks, const Machine& machine) const {
  const FactorPlan plan(m_symbolic, m_order, false, ranks);
  std::vector<Offset> stored(ranks, 0);
  for (Index k = 0; k < sizeOf(m_symbolic.subtrees.list); ++k) {
    const Subtree& subtree = m_symbolic.subtrees.list[k];
    stored[plan.mapping.ofSubtree[k]] += m_symbolic.offset[subtree.endNode] - m_symbolic.offset[subtree.firstNode];
  }
  std::vector<SimulatedRank> states;
  for (int rank = 0; rank < ranks; ++rank) {
    RankProgram program = plan.programOf(rank);
    stored[rank] += distributed::RankLayout(m_symbolic, plan, rank, program).entries;
    states.emplace_back(std::move(program));
  }
  Prediction result;
  Simulation(plan, states, machine).run(result);
  for (const SimulatedRank& state : states) {
    if (state.endedEpochs < state.program.epochs()) throw std::logic_error("a simulated rank waits for ever");
    result.workSeconds += state.work;
    result.mostWorkSeconds = std::max(result.mostWorkSeconds, state.work);
    result.bytes += state.bytes[0];
    result.mostLinkBytes = std::max({result.mostLinkBytes, state.bytes[0], state.bytes[1]});
  }
  result.mostStoredBytes = static_cast<double>(*std::max_element(stored.begin(), stored.end())) * sizeof(double);
  return result;
}

}  // namespace dagchol::bench
