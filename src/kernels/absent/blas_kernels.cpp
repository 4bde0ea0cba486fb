// SPDX-License-Identifier: MPL-2.0
// For a build without OpenBLAS, which then behaves as one that cannot load it.
#include "kernels/kernels.h"

namespace dagchol {

template <class Scalar>
const Kernels<Scalar>& blasKernels(bool hermitian) {
  return simdKernels<Scalar>(hermitian);
}

#define DAGCHOL_DEFINE(Scalar) template const Kernels<Scalar>& blasKernels<Scalar>(bool);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
