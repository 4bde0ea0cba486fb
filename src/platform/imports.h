// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

namespace dagchol::platform {

/// Points the calls that a loaded library makes to other libraries somewhere else, until the end of the scope.
/// It does so on 64-bit Linux, and elsewhere finds nothing to redirect.
class RedirectedImports {
 public:
  RedirectedImports() = default;
  ~RedirectedImports();
  RedirectedImports(const RedirectedImports&) = delete;
  RedirectedImports& operator=(const RedirectedImports&) = delete;

  /// The library or program that holds `code` now calls `replacement` for `name`. Returns whether it has such a call.
  template <class Function>
  bool redirect(const void* code, const char* name, Function* replacement) {
    return redirectTo(code, name, reinterpret_cast<void*>(replacement));
  }

 private:
  struct Slot {
    void** address;
    void* before;
    bool wasReadOnly;
  };
  bool redirectTo(const void* code, const char* name, void* replacement);

  std::vector<Slot> m_slots;
};

}  // namespace dagchol::platform
