// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <type_traits>

namespace dagchol {

/// A member that a copy of its owner starts afresh: a workspace, a lock or a cache.
template <class T>
struct Uncopied : T {
  Uncopied() = default;
  Uncopied(const Uncopied& /*other*/) : T() {}
  Uncopied(Uncopied&&) noexcept(std::is_nothrow_move_constructible_v<T>) = default;
  Uncopied& operator=(const Uncopied&) = delete;
  Uncopied& operator=(Uncopied&&) noexcept(std::is_nothrow_move_assignable_v<T>) = default;
  ~Uncopied() = default;
};

}  // namespace dagchol
