// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <type_traits>
#include <utility>

namespace dagchol {

template <class Signature>
class FunctionRef;

/// A borrowed callable. Unlike std::function it never allocates, so it is only for parameters.
template <class Result, class... Args>
class FunctionRef<Result(Args...)> {
 public:
  template <class Callable, class = std::enable_if_t<!std::is_same_v<Callable, FunctionRef>>>
  FunctionRef(const Callable& callable)
      : m_callable(&callable), m_call([](const void* target, Args... args) -> Result {
          return (*static_cast<const Callable*>(target))(std::forward<Args>(args)...);
        }) {}

  Result operator()(Args... args) const { return m_call(m_callable, std::forward<Args>(args)...); }

 private:
  const void* m_callable;
  Result (*m_call)(const void*, Args...);
};

}  // namespace dagchol
