// SPDX-License-Identifier: MPL-2.0
// The named problems that the benchmark runs.

#include <cmath>
#include <string>
#include <vector>

#include "problems/problems.h"

namespace dagchol::bench {
namespace {

auto chooser(Scale scale) {
  return [scale](int full, int small) { return scale == Scale::Full ? full : small; };
}

}  // namespace

std::vector<Problem> largeSet(Scale scale) {
  const auto size = chooser(scale);
  return {{"grid2d", [=] { return grid2d(size(700, 70)); }},
          {"surface", [=] { return surface(size(400'000, 5000)); }},
          {"shell", [=] { return shell(size(210, 26), size(130, 16)); }, 6},
          {"grid3d", [=] { return grid3d(size(60, 14)); }},
          {"elasticity", [=] { return cantilever(size(48, 12), size(23, 6), size(23, 6)).stiffness; }, 3},
          {"tetrahedra", [=] { return tetrahedra(size(80'000, 2500)); }},
          {"scan", [=] { return scannedSurface(size(250'000, 5000)); }},
          {"biharmonic", [=] { return scannedSurface(size(100'000, 3000), 2); }},
          {"triharmonic", [=] { return scannedSurface(size(50'000, 2000), 3); }},
          {"cloth", [=] { return cloth(size(25'000, 800)); }, 3},
          {"quadratic", [=] { return quadraticTetrahedra(size(2500, 100)); }, 3},
          {"poses", [=] { return poseGraph(size(30'000, 800)); }, 6},
          {"bundle", [=] { return bundleAdjustment(size(300, 30), size(60'000, 1500)); }, 3},
          {"stages", [=] { return stages(size(4000, 120), 24); }, 24},
          {"hubs", [=] { return hubs(size(40'000, 3000)); }}};
}

std::vector<Problem> indefiniteSet(Scale scale) {
  const auto size = chooser(scale);
  return {{"shifted3d", [=] { return shifted3d(size(40, 12), size(300, 20)); }},
          {"stokes", [=] { return stokes(size(26, 9)); }},
          {"control", [=] { return control(size(30, 10)); }}};
}

std::vector<Problem> linearProgramSet(Scale scale) {
  const auto size = chooser(scale);
  return {{"transport", [=] { return transport(size(400, 60)); }}};
}

std::vector<Problem> interiorPointSet(Scale scale) {
  const auto size = chooser(scale);
  return {{"bordered", [=] { return borderedDiagonal(size(60'000, 2000)); }},
          linearProgramSet(scale).front(),
          indefiniteSet(scale).back()};
}

std::vector<Problem> lowRankSet(Scale scale) {
  const auto size = chooser(scale);
  const auto block = [](int side, Material material) { return cantilever(side, side, side, material).stiffness; };
  return {{"poisson", [=] { return grid3d(size(90, 14)); }},
          {"block", [=] { return block(size(48, 7), {}); }},
          {"sheet", [=] { return grid2d(size(1500, 70)); }},
          {"slab", [=] { return cantilever(size(150, 12), size(150, 12), 3).stiffness; }},
          {"helmholtz", [=] { return shifted3d(size(76, 12), size(2000, 20)); }, 1, false},
          {"cavity", [=] { return stokes(size(48, 9)); }, 1, false},
          {"rubber",
           [=] {
             return block(size(38, 7), {0.4999, 1});
           }},
          {"composite", [=] {
             return block(size(38, 7), {0.3, 1e6});
           }}};
}

std::vector<Problem> cubeSet(Scale scale) {
  std::vector<Problem> problems;
  for (const int side : {46, 68, 100, 170})
    problems.push_back({"cube" + std::to_string(side), [=] { return grid3d(chooser(scale)(side, side / 10)); }});
  return problems;
}

std::vector<Problem> smallSet() {
  std::vector<Problem> problems;
  for (const int size : {10, 100, 1000, 20000}) {
    const std::string suffix = "-" + std::to_string(size);
    const int side = static_cast<int>(std::lround(std::sqrt(size)));
    problems.push_back({"tridiagonal" + suffix, [size] { return tridiagonal(size); }});
    problems.push_back({"tree" + suffix, [size] { return randomTree(size); }});
    problems.push_back({"blocks" + suffix, [size] { return blockDiagonal(size); }});
    problems.push_back({"grid2d-" + std::to_string(side * side), [side] { return grid2d(side); }});
  }
  return problems;
}

}  // namespace dagchol::bench
