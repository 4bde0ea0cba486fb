// SPDX-License-Identifier: MPL-2.0
#include "kernels/simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/simd_kernels.cpp"
#include <hwy/foreach_target.h>

#include "kernels/simd/kernels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dagchol::HWY_NAMESPACE {

// Highway dispatches plain functions, not templates.
const Kernels<float>* floatKernels(bool hermitian) { return targetKernels<float>(hermitian); }
const Kernels<double>* doubleKernels(bool hermitian) { return targetKernels<double>(hermitian); }
const Kernels<std::complex<float>>* complexFloatKernels(bool hermitian) {
  return targetKernels<std::complex<float>>(hermitian);
}
const Kernels<std::complex<double>>* complexDoubleKernels(bool hermitian) {
  return targetKernels<std::complex<double>>(hermitian);
}

}  // namespace dagchol::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dagchol {

HWY_EXPORT(floatKernels);
HWY_EXPORT(doubleKernels);
HWY_EXPORT(complexFloatKernels);
HWY_EXPORT(complexDoubleKernels);

template <class Scalar>
const Kernels<Scalar>& simdKernels(bool hermitian) {
  if constexpr (std::is_same_v<Scalar, float>) {
    return *HWY_DYNAMIC_DISPATCH(floatKernels)(hermitian);
  } else if constexpr (std::is_same_v<Scalar, double>) {
    return *HWY_DYNAMIC_DISPATCH(doubleKernels)(hermitian);
  } else if constexpr (std::is_same_v<Scalar, std::complex<float>>) {
    return *HWY_DYNAMIC_DISPATCH(complexFloatKernels)(hermitian);
  } else {
    return *HWY_DYNAMIC_DISPATCH(complexDoubleKernels)(hermitian);
  }
}

#define DAGCHOL_DEFINE(Scalar) template const Kernels<Scalar>& simdKernels<Scalar>(bool);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
#endif
