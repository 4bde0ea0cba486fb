// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <vector>

namespace dagchol::starpu {

/// A process has one StarPU. If the program runs it, the library only submits tasks. Otherwise the library starts it at
/// the first Session and shuts it down with the last Lease.
class Lease {
 public:
  Lease();
  ~Lease();
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
};

/// StarPU for the time of one job. Workers poll, so those that the library started are paused between sessions.
class Session {
 public:
  /// `requested` is the most workers to use, or 0 for all that StarPU has or would start.
  explicit Session(int requested);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// StarPU's numbers of the CPU workers to use. Empty if it could not start, or has none.
  const std::vector<int>& workers() const { return m_workers; }

 private:
  Lease m_lease;
  std::vector<int> m_workers;
  bool m_borrowed = false;
};

}  // namespace dagchol::starpu
