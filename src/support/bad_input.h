// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <stdexcept>

namespace dagchol {

/// Becomes InvalidInput, with this message.
class BadInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace dagchol
