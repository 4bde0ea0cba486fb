// SPDX-License-Identifier: MPL-2.0
// What StarPU is told through the environment. It takes some settings in no other way.
#pragma once

#include <optional>
#include <string>

namespace dagchol::starpu {

/// Sets an environment variable until the end of the scope.
class Variable {
 public:
  Variable(const char* name, const char* value);
  /// Sets it to 1, unless it has a value.
  explicit Variable(const char* name);
  ~Variable();
  Variable(const Variable&) = delete;
  Variable& operator=(const Variable&) = delete;

 private:
  const char* m_name;
  std::optional<std::string> m_before;
};

/// A folder of this process's own, which goes when it exits. Null if no folder can be written.
///
/// StarPU measures the machine into files as it starts. It aborts if it cannot write them, and before 1.4.9 also if it
/// reads one that another process is writing. The library has no use for them.
const char* folderForCalibration();

}  // namespace dagchol::starpu
