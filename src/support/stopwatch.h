// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <chrono>

namespace dagchol {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - m_start).count(); }

 private:
  std::chrono::steady_clock::time_point m_start = std::chrono::steady_clock::now();
};

}  // namespace dagchol
