// SPDX-License-Identifier: MPL-2.0
#undef HWY_COMPILE_ONLY_STATIC
#define HWY_COMPILE_ONLY_SCALAR
#include "kernels/simd/kernels-inl.h"

namespace dagchol {

template <class Scalar>
const Kernels<Scalar>& portableKernels(bool hermitian) {
  return *HWY_NAMESPACE::kernelsWithLanes<Scalar, 1>(hermitian);
}

#define DAGCHOL_DEFINE(Scalar) template const Kernels<Scalar>& portableKernels<Scalar>(bool);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
