// SPDX-License-Identifier: MPL-2.0
#include <cblas.h>
#include <hwy/targets.h>
#include <unistd.h>

#include <Eigen/DagCholesky>
#include <filesystem>
#include <iostream>
#include <set>

#include "io/output_file.h"
#include "io/to_eigen.h"
#include "kernels/kernels.h"
#include "runtime/topology.h"
#include "sections.h"

namespace dagchol::bench {
namespace {

constexpr const char* kUsage = R"(Usage: ./run bench [OPTION...] [FILE...]

Measures the generated problems, or else the real symmetric matrices in the files.

  --sections LIST  some of definite,indefinite,small,ordering,variants,simulation
  --generated      the generated problems as well as the files
  --threads N      default: every core that is allowed
  --rounds N       repeat the comparisons with peers, and keep the best of each (default 1)
  --avx2           no AVX-512, on either side
  --chart FILE     draw the speed-ups of the definite section as SVG
)";

/// Smaller files are only compared with SimplicialLLT.
constexpr double kFlopsForPeers = 1e8;

struct Arguments {
  std::string sections = "definite,indefinite,small,ordering,variants,simulation";
  std::string chart;
  std::vector<std::string> files;
  Machine machine{sizeOf(allowedCpus()), 0, 1};
  bool generated = false;
  bool avx2 = false;

  bool wants(const std::string& section) const {
    return ("," + sections + ",").find("," + section + ",") != std::string::npos;
  }
};

Arguments parse(const std::vector<std::string>& words) {
  Arguments arguments;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const auto takes = [&](const char* name) { return words[k] == name && k + 1 < words.size(); };
    if (takes("--sections")) {
      arguments.sections = words[++k];
    } else if (takes("--chart")) {
      arguments.chart = words[++k];
    } else if (takes("--threads")) {
      arguments.machine.threads = std::max(1, std::stoi(words[++k]));
    } else if (takes("--rounds")) {
      arguments.machine.rounds = std::max(1, std::stoi(words[++k]));
    } else if (words[k] == "--generated") {
      arguments.generated = true;
    } else if (words[k] == "--avx2") {
      arguments.avx2 = true;
    } else if (words[k].rfind("--", 0) == 0) {
      throw std::invalid_argument(kUsage);
    } else {
      arguments.files.push_back(words[k]);
    }
  }
  arguments.generated |= arguments.files.empty();
  return arguments;
}

/// Not by hwy::DisableTargets(): in Highway 1.0 the next call of SupportedTargets() undoes its effect on dispatch.
void restrictToAvx2() {
  // Lower bits are wider targets.
  const std::int64_t targets = hwy::SupportedTargets() & ~(HWY_AVX2 - 1);
  hwy::SetSupportedTargetsForTest(targets);
  hwy::GetChosenTarget().Update(targets);
}

/// OpenBLAS picks its kernels when it is loaded, and falls back to old ones on a processor that it does not know.
void restartWithBestBlas(char** argv) {
  const std::string core = openblas_get_corename();
  const bool wide = std::set<std::string>{"SkylakeX", "Cooperlake", "SapphireRapids"}.count(core) > 0;
  const char* better = nullptr;
  if ((hwy::SupportedTargets() & HWY_AVX3) != 0) {
    if (!wide) better = "SkylakeX";
  } else if ((hwy::SupportedTargets() & HWY_AVX2) != 0 && core != "Haswell" && core != "Zen") {
    better = "Haswell";
  }
  if (better == nullptr || std::getenv("OPENBLAS_CORETYPE") != nullptr) return;
  setenv("OPENBLAS_CORETYPE", better, 1);
  execv("/proc/self/exe", argv);
}

struct ProblemSets {
  Problems definite;
  Problems indefinite;
  Problems small;
};

void addFile(const std::string& path, ProblemSets& sets) {
  const cli::SymmetricMatrix file = cli::readSymmetricMatrix(path);
  if (file.isComplex) throw std::invalid_argument(path + ": the peers are only set up for real matrices");
  const std::string name = std::filesystem::path(path).filename();
  const Problem problem{name.substr(0, name.find('.')),
                        [path] { return cli::toEigen<double>(cli::readSymmetricMatrix(path)); }};
  // In a child, because a process that has started TBB's workers cannot fork and keep them.
  const auto found = inChild([&] {
    Eigen::DagLLT<LowerMatrix> solver;
    solver.options().ordering = Eigen::DagOrderingMethod::Metis;
    solver.compute(cli::toEigen<double>(file));
    return std::array<bool, 2>{solver.info() == Eigen::Success, solver.statistics().flops > kFlopsForPeers};
  });
  const auto [definite, large] = found.value();
  if (definite) sets.small.push_back(problem);
  if (large) (definite ? sets.definite : sets.indefinite).push_back(problem);
  if (!large && !definite) std::cerr << "(" << name << " is indefinite and too small to time against MUMPS)\n";
}

void run(const Arguments& arguments) {
  ProblemSets sets;
  if (arguments.generated) sets = {largeSet(), indefiniteSet(), smallSet()};
  const Problems large = sets.definite;
  for (const std::string& path : arguments.files) addFile(path, sets);
  const Problems fromFiles(sets.definite.begin() + sizeOf(large), sets.definite.end());
  const Problems& principal = arguments.generated ? large : fromFiles;

  Machine machine = arguments.machine;
  machine.peakFlops = fmaPeak(machine.threads);
  std::cout << machine.threads << " threads; FMA peak " << std::lround(machine.peakFlops / 1e9)
            << " Gflop/s; DagCholesky's kernels: " << chooseKernels<double>(Eigen::DagKernels::Auto, true).name()
            << "; OpenBLAS's: " << openblas_get_corename() << "\n";
  if (arguments.wants("definite")) {
    const Table speedUps = compareDefinite(principal, machine);
    if (!arguments.chart.empty()) cli::writeWholeFile(arguments.chart, speedUps.chart());
  }
  if (arguments.wants("indefinite")) compareIndefinite(sets.indefinite, machine);
  if (arguments.wants("small")) compareSmall(sets.small, machine);
  if (arguments.wants("ordering")) {
    Problems all = sets.definite;
    all.insert(all.end(), sets.indefinite.begin(), sets.indefinite.end());
    compareDissection(all, machine);
    if (arguments.generated) measureAnalysisGrowth(machine);
  }
  if (arguments.wants("variants")) {
    compareVariants(principal, machine);
    if (arguments.generated) measureChangedElement(machine);
  }
  if (arguments.wants("simulation")) simulateManyCores(principal, machine);
}

}  // namespace
}  // namespace dagchol::bench

int main(int argc, char** argv) {
  try {
    const auto arguments = dagchol::bench::parse({argv + 1, argv + argc});
    if (arguments.avx2) dagchol::bench::restrictToAvx2();
    dagchol::bench::restartWithBestBlas(argv);
    dagchol::bench::run(arguments);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
