// SPDX-License-Identifier: MPL-2.0
// The named problems that the benchmark runs.

#include <cmath>
#include <string>
#include <vector>

#include "problems/problems.h"

namespace dagchol::bench {

std::vector<Problem> largeSet() {
  return {{"grid2d", [] { return grid2d(700); }},
          {"surface", [] { return surface(400000); }},
          {"shell", [] { return shell(210, 130); }},
          {"grid3d", [] { return grid3d(60); }},
          {"elasticity", [] { return cantilever(48, 23, 23).stiffness; }},
          {"tetrahedra", [] { return tetrahedra(80000); }}};
}

std::vector<Problem> indefiniteSet() {
  return {{"shifted3d", [] { return shifted3d(40, 300); }},
          {"stokes", [] { return stokes(26); }},
          {"control", [] { return control(30); }}};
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
