// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <utility>

namespace dagchol {

/// Calls something that does not throw at the end of a scope, however that ends.
template <class Call>
class OnExit {
 public:
  explicit OnExit(Call call) : m_call(std::move(call)) {}
  ~OnExit() { m_call(); }
  OnExit(const OnExit&) = delete;
  OnExit& operator=(const OnExit&) = delete;

 private:
  Call m_call;
};

}  // namespace dagchol
