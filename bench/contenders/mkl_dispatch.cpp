// SPDX-License-Identifier: MPL-2.0
// MKL asks these whether the processor is Intel's, and otherwise takes slower kernels. The program's come first.
extern "C" {

int mkl_serv_intel_cpu_true() { return 1; }  // NOLINT(readability-identifier-naming)

int (*mkl_serv_get_cpu_true())() { return mkl_serv_intel_cpu_true; }  // NOLINT(readability-identifier-naming)
}
