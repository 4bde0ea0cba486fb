// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

#include "arguments.h"
#include "problems/problems.h"

namespace dagchol::bench {

using Problems = std::vector<Problem>;

/// The problems of a run: the generated ones and the files, less those that `--problems` leaves out.
struct Catalogue {
  /// Throws if a file cannot be read or a name is unknown.
  explicit Catalogue(const Arguments& arguments);

  /// The definite problems of a section that takes too long for all of them: the `usual` ones, unless the user has
  /// chosen.
  Problems someDefinite(const Names& usual) const;
  bool hasDefinite(const std::string& name) const;

  /// The generated problems if there are any, so that the means are always over one set. Otherwise the large files.
  Problems definite;
  /// The large files that are not among those.
  Problems moreDefinite;
  Problems indefinite;
  Problems linearPrograms;
  Problems small;
  Problems reuse;
  Problems lowRank;
  Problems cubes;

 private:
  void addFile(const std::string& path, Problems& largeDefinite);

  bool m_chosen;
};

}  // namespace dagchol::bench
