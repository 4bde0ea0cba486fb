// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <initializer_list>

namespace dagchol::platform {

/// A library that was found at run time. One that was loaded stays until the process ends.
class SharedLibrary {
 public:
  /// Names or paths of one library, in the order in which they are tried. Empty ones are passed over.
  using Names = std::initializer_list<const char*>;

  SharedLibrary() = default;

  /// Loads a library without showing its symbols to the rest of the process. It is empty if the library is not there.
  /// Throws std::bad_alloc if it is memory that is missing.
  static SharedLibrary load(Names names);

  /// As load(), but with glibc it is a copy of its own, which also sees none of the process's symbols and whose
  /// output is discarded. `prerequisite` is a library that it uses without naming it.
  static SharedLibrary loadIsolated(Names names, Names prerequisite);

  /// The first of these that the process has loaded already.
  static SharedLibrary alreadyLoaded(Names names);

  /// The symbols that all of the process sees. On Windows those are only the program's own.
  static SharedLibrary process();

  explicit operator bool() const { return m_handle != nullptr; }
  /// Whether it has a C library of its own.
  bool isIsolated() const { return m_isolated; }

  /// Sets `function` to a symbol of the library, or of one that it needs. Returns whether there is one.
  template <class Function>
  bool find(const char* name, Function*& function) const {
    function = reinterpret_cast<Function*>(address(name));
    return function != nullptr;
  }

 private:
  explicit SharedLibrary(void* handle) : m_handle(handle) {}
  void* address(const char* name) const;

  void* m_handle = nullptr;
  void* m_prerequisite = nullptr;
  bool m_isolated = false;
};

}  // namespace dagchol::platform
