// SPDX-License-Identifier: MPL-2.0
#pragma once

namespace dagchol {

/// A member that a copy of its owner starts afresh: a workspace, a lock or a cache.
template <class T>
struct Uncopied : T {
  Uncopied() = default;
  Uncopied(const Uncopied& /*other*/) : T() {}
  Uncopied& operator=(const Uncopied&) = delete;
  ~Uncopied() = default;
};

}  // namespace dagchol
