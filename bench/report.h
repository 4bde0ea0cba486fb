// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>

#include "table.h"

namespace dagchol::bench {

/// Where the tables go: to standard output, and into a Markdown page if there is one.
struct Report {
  /// Threads, kernels and so on, which stand above every table.
  std::string conditions;
  /// Empty, or a file in which each table replaces what lies between `<!-- table KEY -->` and `<!-- end -->`.
  std::string page;
  /// Follows each table's key, so that runs under other conditions have places of their own.
  std::string keySuffix;

  /// Does nothing with an empty table. A table that has no place in the page is only printed.
  void publish(const Table& table) const;
};

}  // namespace dagchol::bench
