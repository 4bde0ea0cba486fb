// SPDX-License-Identifier: MPL-2.0
#include "support/test_hooks.h"

namespace dagchol {

TestHooks& testHooks() {
  static TestHooks hooks;
  return hooks;
}

}  // namespace dagchol
