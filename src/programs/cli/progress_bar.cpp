// SPDX-License-Identifier: MPL-2.0
#include "programs/cli/progress_bar.h"

#include <atomic>
#include <csignal>
#include <cstdio>
#include <string>

#include "platform/program/console.h"

namespace dagchol::cli {
namespace {

/// Work that ends sooner shows no bar.
constexpr double kFirstDrawSeconds = 0.5;
constexpr double kRedrawSeconds = 0.1;
constexpr int kCells = 40;

std::atomic<bool> onScreen{false};

void erase() {
  if (onScreen.exchange(false)) platform::writeToStandardError("\r\033[K");
}

void interrupt(int signal) {
  erase();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

ProgressBar::ProgressBar() : m_nextDraw(kFirstDrawSeconds) {
  // A shell has a job in the background ignore Ctrl-C, and that must stay so.
  if (std::signal(SIGINT, interrupt) == SIG_IGN) std::signal(SIGINT, SIG_IGN);
}

ProgressBar::~ProgressBar() { erase(); }

std::function<bool(Eigen::DagPhase, double)> ProgressBar::callback() {
  if (!platform::standardErrorIsTerminal()) return nullptr;
  return [this](Eigen::DagPhase phase, double fraction) {
    draw(phase, fraction);
    return true;
  };
}

void ProgressBar::draw(Eigen::DagPhase phase, double fraction) {
  if (m_clock.seconds() < m_nextDraw) return;
  m_nextDraw = m_clock.seconds() + kRedrawSeconds;
  onScreen = true;
  std::fprintf(stderr, "\r%-11s [%-*s] %3.0f%%", phase == Eigen::DagPhase::Analysis ? "analysing" : "factorizing",
               kCells, std::string(static_cast<std::size_t>(fraction * kCells), '#').c_str(), 100 * fraction);
}

}  // namespace dagchol::cli
