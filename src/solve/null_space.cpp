// SPDX-License-Identifier: MPL-2.0
#include "solve/null_space.h"

#include <algorithm>

namespace dagchol {
namespace {

constexpr Offset kNullVectorsPerBatch = 32;

template <class Scalar>
Array<RealOf<Scalar>> inverseScales(const System<Scalar>& system) {
  Array<RealOf<Scalar>> weights(system.size());
  for (Index k = 0; k < system.size(); ++k) weights[k] = static_cast<RealOf<Scalar>>(1 / system.scaleOf(k));
  return weights;
}

/// z -= A^+ A z, which leaves the free unknowns as they are.
template <class Scalar>
void removeRange(const MatrixOperator<Scalar>& matrix, LinearMap<Scalar> solve, Columns<Scalar> basis) {
  const Index size = matrix.size();
  Array<Scalar> memory(size * std::min(kNullVectorsPerBatch, basis.count));
  Array<RealOf<Scalar>> bounds(size);
  for (Offset done = 0; done < basis.count; done += kNullVectorsPerBatch) {
    const Columns<Scalar> z = basis.part(done, std::min(kNullVectorsPerBatch, basis.count - done));
    const Columns<Scalar> correction{memory.data(), size, z.count};
    std::fill(memory.begin(), memory.end(), Scalar(0));
    for (Offset r = 0; r < z.count; ++r) matrix.subtractProduct(z.column(r), correction.column(r), bounds.data());
    solve({correction.data, size, z.count}, correction);
    for (Offset r = 0; r < z.count; ++r) {
      std::transform(z.column(r), z.column(r) + size, correction.column(r), z.column(r), std::plus<>());
    }
  }
}

template <class Scalar>
void orthonormalize(Columns<Scalar> basis, Index size) {
  OrthonormalSet<Scalar> set(size);
  for (Offset r = 0; r < basis.count; ++r) set.orthonormalizeAndInclude(basis.column(r));
}

}  // namespace

template <class Scalar>
Balancer<Scalar>::Balancer(Columns<const Scalar> nullVectors, bool hermitian, Array<RealOf<Scalar>> weights)
    : m_weights(std::move(weights)), m_hermitian(hermitian), m_basis(sizeOf(m_weights)) {
  Array<Scalar> vector(m_weights.size());
  for (Offset r = 0; r < nullVectors.count; ++r) {
    for (Index k = 0; k < sizeOf(vector); ++k) vector[k] = nullVectors.column(r)[k] * m_weights[k];
    m_basis.orthonormalizeAndInclude(vector.data());
  }
}

template <class Scalar>
void Balancer<Scalar>::solve(const System<Scalar>& pinned, Columns<const Scalar> residuals,
                             Columns<Scalar> steps) const {
  for (Offset r = 0; r < steps.count; ++r) {
    Scalar* const step = steps.column(r);
    for (Index k = 0; k < pinned.size(); ++k) step[k] = residuals.column(r)[k] / m_weights[k];
    // The left null vectors of a complex symmetric matrix are the conjugates.
    m_basis.removeFrom(step, !m_hermitian);
    for (Index k = 0; k < pinned.size(); ++k) step[k] *= m_weights[k];
  }
  pinned.solve({steps.data, steps.stride, steps.count}, steps);
}

template <class Scalar>
void findNullVectors(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis) {
  const Index size = system.size();
  for (Offset r = 0; r < basis.count; ++r) {
    std::fill_n(basis.column(r), size, Scalar(0));
    basis.column(r)[free[r]] = static_cast<RealOf<Scalar>>(system.scaleOf(free[r]));
  }
  removeRange(system.matrix, system.solve, basis);
}

template <class Scalar>
void spanNullSpace(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis) {
  findNullVectors(system, free, basis);
  const auto balancerOfBasis = [&] {
    return Balancer<Scalar>({basis.data, basis.stride, basis.count}, system.matrix.hermitian, inverseScales(system));
  };
  const auto refine = [&](const Balancer<Scalar>& balancer) {
    const auto solve = [&](Columns<const Scalar> b, Columns<Scalar> x) { balancer.solve(system, b, x); };
    removeRange<Scalar>(system.matrix, solve, basis);
  };
  refine(balancerOfBasis());
  // Vectors that are orthonormal in the caller's units may be all but parallel in the equilibrated ones.
  const Balancer<Scalar> balancer = balancerOfBasis();
  orthonormalize(basis, system.size());
  // Making nearly parallel vectors orthogonal magnifies their errors, so they are refined again.
  refine(balancer);
  orthonormalize(basis, system.size());
}

DAGCHOL_INSTANTIATE(Balancer);

#define DAGCHOL_DEFINE(Scalar)                                                                \
  template void findNullVectors(const System<Scalar>&, const Array<Index>&, Columns<Scalar>); \
  template void spanNullSpace(const System<Scalar>&, const Array<Index>&, Columns<Scalar>);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
