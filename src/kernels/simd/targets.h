// SPDX-License-Identifier: MPL-2.0
#pragma once

// A strip's height must be a compile-time constant, which rules out SVE; such processors use NEON.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | DAGCHOL_LATER_TARGETS)

// Later Highway releases add variants of AVX-512 (bits 0 to 7), which offer these kernels nothing new.
#define DAGCHOL_LATER_TARGETS 0xFFLL
