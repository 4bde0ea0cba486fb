// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "support/function_ref.h"

namespace dagchol::test {

/// Counts the calls of operator new, on any thread, during `call`. The one with the number `failing` throws.
long allocationsIn(FunctionRef<void()> call, long failing);

}  // namespace dagchol::test
