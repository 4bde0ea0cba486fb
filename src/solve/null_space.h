// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "solve/orthonormal_set.h"
#include "solve/system.h"

namespace dagchol {

/// Takes out of a residual r the part that no x can explain: z'(b - A x) = z'b for a null vector z, whatever x is.
///
/// A solve that pins the free unknowns makes their rows carry that part, as supports carry a load that is out of
/// balance. They may lie close together on a slender body, which then magnifies even rounding errors enormously.
template <class Scalar>
class Balancer {
 public:
  /// The change is the least relative to the rows' `weights` B: r -= B Q Q' B^-1 r, for an orthonormal basis Q of B Z.
  Balancer(Columns<const Scalar> nullVectors, bool hermitian, Array<RealOf<Scalar>> weights);

  /// Balances the residuals, and solves for them. They may be the same columns as the steps.
  void solve(const System<Scalar>& pinned, Columns<const Scalar> residuals, Columns<Scalar> steps) const;

 private:
  Array<RealOf<Scalar>> m_weights;
  bool m_hermitian;
  OrthonormalSet<Scalar> m_basis;
};

/// Writes a null vector for each of the `free` unknowns, whose pivots the system's solve leaves out.
template <class Scalar>
void findNullVectors(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis);

/// The same space, refined and in orthonormal columns.
template <class Scalar>
void spanNullSpace(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis);

}  // namespace dagchol
