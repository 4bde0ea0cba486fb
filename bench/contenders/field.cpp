// SPDX-License-Identifier: MPL-2.0
// Which solvers run on a problem, and at which settings.
#include "contenders/field.h"

#include "contenders/modules.h"
#include "contenders/peer_orders.h"

namespace dagchol::bench {
namespace {

/// Beyond this SimplicialLLT takes seconds, and several times as long as CHOLMOD.
constexpr double kMostSimplicialFlops = 4e9;
/// Beyond this nearly all of a peer's time is in large products, which one thread cannot do faster than several.
constexpr double kMostOneThreadFlops = 3e10;
/// A peer that gains less than this from its threads also does the whole job on one.
constexpr double kClearGainFromThreads = 1.15;

class Field {
 public:
  Field(const LowerMatrix& matrix, const Setting& setting, const std::vector<std::string>& contenders,
        const Machine& machine)
      : m_matrix(matrix), m_setting(setting), m_contenders(contenders), m_machine(machine), m_race(matrix, machine) {}

  Results run() {
    const std::string ours = m_setting.definite ? "DagLLT" : "DagLDLT";
    Results results;
    if (m_setting.definite) {
      enterDefinitePeers();
    } else {
      enterIndefinitePeers();
    }
    if (wants("pardiso") && pardisoModule()) enterPardiso();
    if (wants("revision") && revisionModule()) m_race.enter({revisionName(), revisionModule(), m_setting});
    m_race.enter({ours, makeDagContender, m_setting});
    if (wants("one-thread")) results.oursOnOneThread = m_race.secondsOnOneThread();
    m_race.finish();

    results.ours = m_race.bestOf(ours);
    results.revision = m_race.bestOf(revisionName());
    results.bestPeer = m_race.bestPeer();
    for (const std::string& name : m_race.names()) results.byName.emplace_back(name, m_race.bestOf(name));
    return results;
  }

 private:
  bool wants(const char* contender) const {
    return std::find(m_contenders.begin(), m_contenders.end(), contender) != m_contenders.end();
  }

  void enterDefinitePeers() {
    const MakeContender catamari = wants("catamari") ? catamariModule() : nullptr;
    if (catamari || wants("cholmod") || wants("mumps") || wants("simplicial")) {
      m_orders = promisingOrders(m_matrix, m_setting.blockSize, m_machine.peakFlops);
    }
    for (const PeerOrder& order : m_orders) {
      if (catamari) enterCatamari(ordered("BlockCatamari", catamari, order));
      if (wants("cholmod")) enterThreaded(ordered("CHOLMOD", makeCholmodContender, order));
      if (wants("mumps")) enterThreaded(ordered("MUMPS", makeMumpsContender, order));
    }
    if (wants("simplicial") && m_orders.front().flops < kMostSimplicialFlops) {
      m_race.enter({"SimplicialLLT", makeSimplicialContender, m_setting, true});
    }
  }

  void enterIndefinitePeers() {
    if (wants("simplicial")) m_race.enter({"SimplicialLDLT", makeSimplicialContender, m_setting, true});
    if (!wants("mumps")) return;
    // Its own ordering copes best with hard matrices. Debian builds it without METIS, so it is handed that order.
    enterThreaded({"MUMPS", makeMumpsContender, m_setting, true});
    m_orders = {peerOrder(m_matrix, m_setting.blockSize, PeerOrdering::Metis)};
    enterThreaded(ordered("MUMPS", makeMumpsContender, m_orders.front()));
  }

  Entrant ordered(const char* name, MakeContender make, const PeerOrder& order) const {
    Entrant entrant{name, make, m_setting, true, order.seconds, order.flops};
    entrant.setting.order = order.order.data();
    if (!order.parent.empty()) entrant.setting.parent = order.parent.data();
    return entrant;
  }

  /// Returns whether the peer is about as fast on one thread.
  bool enterThreaded(Entrant entrant) {
    m_race.enter(entrant);
    if (m_machine.threads == 1) return true;
    if (m_race.bestOf(entrant.name).flops > kMostOneThreadFlops) return false;
    if (!(m_race.enterOnOneThread() < kClearGainFromThreads)) return false;
    entrant.setting.threads = 1;
    m_race.enter(entrant);
    return true;
  }

  /// Its left-looking method is serial.
  void enterCatamari(Entrant entrant) {
    if (!enterThreaded(entrant)) return;
    entrant.setting.threads = 1;
    entrant.setting.leftLooking = true;
    m_race.enter(entrant);
  }

  void enterPardiso() {
    Entrant entrant{"PARDISO", pardisoModule(), m_setting, true};
    // It perturbs the pivots that it cannot take, and refuses some matrices at some settings.
    entrant.mayFail = true;
    for (const bool matches : {false, true}) {
      if (matches && m_setting.definite) break;
      for (const bool findsBlocks : {false, true}) {
        for (const int factorization : {0, 1, 10}) {
          entrant.setting.pardiso = {factorization, findsBlocks, matches};
          m_race.enter(entrant);
        }
      }
    }
    if (m_machine.threads == 1) return;
    // It crashes if the number of threads changes after the analysis.
    entrant.setting.threads = 1;
    entrant.setting.pardiso = {0, true, false};
    m_race.enter(entrant);
  }

  const LowerMatrix& m_matrix;
  Setting m_setting;
  const std::vector<std::string>& m_contenders;
  const Machine& m_machine;
  /// The settings point into these.
  std::vector<PeerOrder> m_orders;
  Race m_race;
};

}  // namespace

Results raceField(const Problem& problem, bool definite, const std::vector<std::string>& contenders,
                  const Machine& machine) {
  LowerMatrix matrix = problem.make();
  matrix.makeCompressed();
  const Setting setting{static_cast<int>(matrix.rows()),
                        matrix.outerIndexPtr(),
                        matrix.innerIndexPtr(),
                        matrix.valuePtr(),
                        definite,
                        problem.blockSize,
                        machine.threads};
  return Field(matrix, setting, contenders, machine).run();
}

}  // namespace dagchol::bench
