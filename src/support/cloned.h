// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <memory>

namespace dagchol {

/// A std::unique_ptr to an interface, whose copy owns a `clone()`.
template <class Interface>
class Cloned : public std::unique_ptr<Interface> {
  using Pointer = std::unique_ptr<Interface>;

 public:
  Cloned() = default;
  Cloned(Pointer owned) : Pointer(std::move(owned)) {}
  Cloned(const Cloned& other) : Pointer(other ? other->clone() : nullptr) {}
  Cloned(Cloned&&) noexcept = default;
  Cloned& operator=(Cloned&&) noexcept = default;
  ~Cloned() = default;
};

}  // namespace dagchol
