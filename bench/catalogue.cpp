// SPDX-License-Identifier: MPL-2.0
#include "catalogue.h"

#include <Eigen/DagCholesky>
#include <array>
#include <filesystem>
#include <iostream>

#include "measure.h"
#include "programs/io/to_eigen.h"

namespace dagchol::bench {
namespace {

/// Smaller files are only compared with SimplicialLLT.
constexpr double kFlopsForPeers = 1e8;

void keepOnly(const Names& names, Problems& problems) {
  const auto unwanted = [&](const Problem& problem) { return !contains(names, problem.name); };
  problems.erase(std::remove_if(problems.begin(), problems.end(), unwanted), problems.end());
}

}  // namespace

Catalogue::Catalogue(const Arguments& arguments) : m_chosen(!arguments.problems.empty() || !arguments.generated) {
  if (arguments.generated) {
    const Scale scale = arguments.machine.scale;
    definite = largeSet(scale);
    indefinite = indefiniteSet(scale);
    linearPrograms = linearProgramSet(scale);
    small = smallSet();
    reuse = interiorPointSet(scale);
    lowRank = lowRankSet(scale);
    cubes = cubeSet(scale);
  }
  for (const std::string& path : arguments.files) addFile(path, arguments.generated ? moreDefinite : definite);
  if (arguments.problems.empty()) return;

  Names known;
  for (Problems* set : {&definite, &moreDefinite, &indefinite, &linearPrograms, &small, &reuse, &lowRank, &cubes}) {
    for (const Problem& problem : *set) {
      if (!contains(known, problem.name)) known.push_back(problem.name);
    }
    keepOnly(arguments.problems, *set);
  }
  requireKnown("problem", arguments.problems, known);
}

Problems Catalogue::someDefinite(const Names& usual) const {
  Problems problems = definite;
  if (!m_chosen) keepOnly(usual, problems);
  return problems;
}

bool Catalogue::hasDefinite(const std::string& name) const {
  return std::any_of(definite.begin(), definite.end(), [&](const Problem& problem) { return problem.name == name; });
}

void Catalogue::addFile(const std::string& path, Problems& largeDefinite) {
  const cli::SymmetricMatrix file = cli::readSymmetricMatrix(path);
  if (file.isComplex) throw std::invalid_argument(path + ": the peers are only set up for real matrices");
  const std::string name = std::filesystem::path(path).filename();
  const Problem problem{name.substr(0, name.find('.')),
                        [path] { return cli::toEigen<double>(cli::readSymmetricMatrix(path)); }};
  // In a child, because a process that has started TBB's workers cannot fork and keep them.
  const auto found = inChild([&] {
    const Eigen::DagLLT<LowerMatrix> solver(cli::toEigen<double>(file));
    return std::array<bool, 2>{solver.info() == Eigen::Success, solver.statistics().flops > kFlopsForPeers};
  });
  if (!found) throw std::runtime_error(path + " could not be factorized");
  const auto [isDefinite, isLarge] = *found;
  if (isDefinite) small.push_back(problem);
  if (isLarge) lowRank.push_back({problem.name, problem.make, 1, isDefinite});
  if (isLarge) (isDefinite ? largeDefinite : indefinite).push_back(problem);
  if (!isLarge && !isDefinite) std::cerr << "(" << name << " is indefinite and too small to time against MUMPS)\n";
}

}  // namespace dagchol::bench
