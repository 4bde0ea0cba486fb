// SPDX-License-Identifier: MPL-2.0
#pragma once

namespace dagchol {

/// Gives the caller of an ordering a chance to abandon it by throwing.
struct Poll {
  void (*function)(void*) = nullptr;
  void* context = nullptr;

  void operator()() const {
    if (function != nullptr) function(context);
  }
};

}  // namespace dagchol
