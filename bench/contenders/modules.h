// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "contenders/contender.h"

/// The contenders that a build has only when it is told where to find them. They are loaded when first asked for, and
/// are null in a build without them.
namespace dagchol::bench {

MakeContender catamariModule();
MakeContender pardisoModule();
MakeContender revisionModule();
/// The revision's short hash.
const char* revisionName();

}  // namespace dagchol::bench
