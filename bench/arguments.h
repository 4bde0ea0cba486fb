// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "machine.h"

namespace dagchol::bench {

using Names = std::vector<std::string>;

inline bool contains(const Names& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

struct Arguments {
  Names sections;
  Names contenders;
  /// Empty: those that each section usually measures.
  Names problems;
  Names files;
  std::string chart;
  std::string page;
  Machine machine;
  bool generated = false;
  bool avx2 = false;
  bool help = false;
};

/// Throws `std::invalid_argument` for an unknown option, section or contender.
Arguments parseArguments(const Names& words, const Names& sections);
/// Throws `std::invalid_argument` unless all `chosen` are `known`.
void requireKnown(const std::string& kind, const Names& chosen, const Names& known);
std::string usage(const Names& sections);

}  // namespace dagchol::bench
