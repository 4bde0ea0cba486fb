// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cstdint>
#include <cstdio>
#include <functional>

namespace dagchol::cli {

struct ChildLimits {
  std::int64_t bytes;    ///< Beyond what the caller has mapped already.
  std::int64_t seconds;  ///< Of processor time.
};

/// Runs `produce` in a child process and `consume` in this one, with a pipe between them. If the child crashes, throws
/// or exceeds a limit, the pipe just ends early. Throws `std::system_error` if no child can be started.
void runInChild(const ChildLimits& limits, const std::function<void(std::FILE*)>& produce,
                const std::function<void(std::FILE*)>& consume);

}  // namespace dagchol::cli
