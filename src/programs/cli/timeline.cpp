// SPDX-License-Identifier: MPL-2.0
#include "programs/cli/timeline.h"

#include <algorithm>
#include <array>

#include "programs/cli/summary.h"

namespace dagchol::cli {
namespace {

struct Look {
  const char* name;
  const char* colour;
};
/// In the order of DagTaskKind. The colours can be told apart by the colour-blind.
constexpr std::array<Look, 7> kLooks{{{"subtree", "#009e73"},
                                      {"assemble", "#999999"},
                                      {"update_between", "#0072b2"},
                                      {"update_internal", "#56b4e9"},
                                      {"factorize_block", "#d55e00"},
                                      {"solve_block", "#e69f00"},
                                      {"pivot", "#cc79a7"}}};

/// Slices of time in the picture. Each shows the kind that took most of it, which bounds the size of the page.
constexpr int kSlices = 1200;
constexpr int kDigits = 10;

/// For each slice of one thread's time, the kind to show, or kLooks.size() if it was mostly idle.
std::vector<std::size_t> kindsBySlice(const Timeline& timeline, int thread) {
  std::vector<std::array<double, kLooks.size()>> shares(kSlices + 1);
  const double scale = kSlices / timeline.spanSeconds();
  for (const Eigen::DagTaskRecord& record : timeline.records) {
    if (record.thread != thread) continue;
    const double start = (record.start - timeline.records.front().start) * scale;
    const double end = std::min<double>(kSlices, (record.end - timeline.records.front().start) * scale);
    for (auto slice = static_cast<int>(start); slice < end; ++slice) {
      shares[slice][static_cast<std::size_t>(record.kind)] +=
          std::min<double>(end, slice + 1) - std::max<double>(start, slice);
    }
  }
  std::vector<std::size_t> kinds;
  for (int slice = 0; slice < kSlices; ++slice) {
    const auto& share = shares[slice];
    double busy = 0;
    for (const double part : share) busy += part;
    kinds.push_back(busy < 0.5 ? kLooks.size() : std::max_element(share.begin(), share.end()) - share.begin());
  }
  return kinds;
}

}  // namespace

double Timeline::busySeconds() const {
  double sum = 0;
  for (const Eigen::DagTaskRecord& record : records) sum += record.end - record.start;
  return std::max(sum, 1e-9);
}

double Timeline::spanSeconds() const {
  double span = 1e-9;
  for (const Eigen::DagTaskRecord& record : records) span = std::max(span, record.end - records.front().start);
  return span;
}

std::string Timeline::perfetto(const std::string& title) const {
  std::string text =
      R"({"traceEvents":[{"ph":"M","pid":1,"name":"process_name","args":{"name":)" + jsonString(title) + "}}";
  for (const Eigen::DagTaskRecord& record : records) {
    text += std::string(",\n") + R"({"ph":"X","pid":1,"tid":)" + std::to_string(record.thread + 1) + R"(,"name":")" +
            kLooks[static_cast<std::size_t>(record.kind)].name + R"(","ts":)" +
            formatNumber(1e6 * record.start, kDigits) + R"(,"dur":)" +
            formatNumber(1e6 * (record.end - record.start), kDigits) + R"(,"args":{"task":)" +
            std::to_string(record.task) + "}}";
  }
  return text + "]}\n";
}

std::string Timeline::html() const {
  using std::to_string;
  const int height = std::clamp(400 / threads, 4, 36);
  std::string text =
      "<svg class='timeline' role='img' aria-label='Tasks by thread and time' shape-rendering='crispEdges' viewBox='0 "
      "0 " +
      to_string(kSlices) + " " + to_string(height * threads) + "'>\n";
  for (int thread = 0; thread < threads; ++thread) {
    const std::vector<std::size_t> kinds = kindsBySlice(*this, thread);
    for (int first = 0, end = 0; first < kSlices; first = end) {
      while (end < kSlices && kinds[end] == kinds[first]) ++end;
      if (kinds[first] == kLooks.size()) continue;
      text += "<rect x='" + to_string(first) + "' y='" + to_string(thread * height) + "' width='" +
              to_string(end - first) + "' height='" + to_string(height - 1) + "' fill='" + kLooks[kinds[first]].colour +
              "'/>";
    }
  }
  text += "</svg>\n<p>One row for each thread, over " + formatNumber(1e3 * spanSeconds(), 4) +
          " ms. White is idle.</p>\n<p>";
  std::array<double, kLooks.size()> seconds{};
  for (const Eigen::DagTaskRecord& record : records)
    seconds[static_cast<std::size_t>(record.kind)] += record.end - record.start;
  const double busy = busySeconds();
  for (std::size_t kind = 0; kind < kLooks.size(); ++kind) {
    if (seconds[kind] == 0) continue;
    text += std::string("<span class='key' style='border-color:") + kLooks[kind].colour + "'>" + kLooks[kind].name +
            " " + formatNumber(100 * seconds[kind] / busy, 3) + "%</span> ";
  }
  return text + "</p>\n";
}

Efficiencies efficienciesOf(const Timeline& parallel, const Timeline& alone) {
  const double tasks = parallel.busySeconds();
  const double total = std::max(tasks, parallel.threads * parallel.spanSeconds());
  const double scheduler = std::clamp(alone.spanSeconds() - alone.busySeconds(), 0.0, total - tasks);
  return {alone.busySeconds() / tasks, tasks / (tasks + scheduler), (tasks + scheduler) / total};
}

}  // namespace dagchol::cli
