// SPDX-License-Identifier: MPL-2.0
// bench_machines SIDE [WORKERS]: what the simulator predicts for a cubic grid on several machines. Nothing is timed.
#include <cstdio>

#include "network.h"

int main(int argc, char** argv) try {
  using namespace dagchol::bench;
  if (argc < 2) throw std::invalid_argument("the side of a grid is needed");
  const int side = std::stoi(argv[1]);
  const int workers = argc > 2 ? std::stoi(argv[2]) : 4;
  const NetworkSimulator simulator(grid3d(side));
  std::printf("Predicted, not measured: a %d^3 grid, whose L is %.1f GB, on machines of %d workers.\n\n", side,
              simulator.factorBytes() / 1e9, workers);
  std::printf(
      "| Machines | Largest share, GB | Most work / mean | Busiest link, GB | Speed-up: no network cost "
      "| 100 Gbit/s, 2 us | 10 Gbit/s, 30 us |\n|--:|--:|--:|--:|--:|--:|--:|\n");
  const double alone = simulator.predict(1, {workers}).seconds;
  for (const int machines : {2, 4, 16, 64}) {
    const Prediction ideal = simulator.predict(machines, {workers});
    std::printf("| %d | %.2f | %.2f | %.2f | %.1f | %.1f | %.1f |\n", machines, ideal.mostStoredBytes / 1e9,
                ideal.mostWorkSeconds * machines / ideal.workSeconds, ideal.mostLinkBytes / 1e9, alone / ideal.seconds,
                alone / simulator.predict(machines, {workers, 2e-6, 12.5e9}).seconds,
                alone / simulator.predict(machines, {workers, 30e-6, 1.25e9}).seconds);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench_machines: %s\n", error.what());
  return 1;
}
