// SPDX-License-Identifier: MPL-2.0
#pragma once

// Declared here because the system's <cblas.h> may be another library's.
extern "C" {
void openblas_set_num_threads(int threads);
char* openblas_get_corename();
}
