// SPDX-License-Identifier: MPL-2.0
#pragma once

namespace dagchol {

/// Makes the calls to OpenBLAS in its scope safe and single-threaded, whichever build was loaded, and then leaves
/// OpenBLAS as it was. blas::openBlas() must not be null.
class BlasCall {
 public:
  BlasCall();
  ~BlasCall();
  BlasCall(const BlasCall&) = delete;
  BlasCall& operator=(const BlasCall&) = delete;

 private:
  int m_openMpThreads = 0;
};

}  // namespace dagchol
