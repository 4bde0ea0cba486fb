// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <algorithm>

#include "support/types.h"

namespace dagchol {

/// Puts the children with most rows first, and keeps the sequence of equals. A node can have very many children, but
/// few different numbers of rows among them.
inline void sortByRows(Span<Index> children, const Index* below) {
  constexpr Index kLongestInsertionSort = 16;
  while (children.size() > kLongestInsertionSort) {
    const Index pivot = below[children[children.size() / 2]];
    Array<Index> equal;
    Array<Index> fewer;
    Index* more = children.begin();
    for (const Index child : children) {
      if (below[child] > pivot) {
        *more++ = child;
      } else {
        (below[child] == pivot ? equal : fewer).push_back(child);
      }
    }
    const Span<Index> front(children.begin(), more);
    const Span<Index> back(std::copy(equal.begin(), equal.end(), more), children.end());
    std::copy(fewer.begin(), fewer.end(), back.begin());
    // Recursion into the shorter part stays shallow.
    sortByRows(front.size() < back.size() ? front : back, below);
    children = front.size() < back.size() ? back : front;
  }
  for (Index k = 1; k < children.size(); ++k) {
    for (Index j = k; j > 0 && below[children[j]] > below[children[j - 1]]; --j)
      std::swap(children[j], children[j - 1]);
  }
}

}  // namespace dagchol
