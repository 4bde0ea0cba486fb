// SPDX-License-Identifier: MPL-2.0
#pragma once

#include "engine/path_solver.h"
#include "update/modification.h"
#include "update/product_form.h"

namespace dagchol {

/// The rank updates that a factorization has taken since it was computed.
template <class Scalar>
class RankUpdates {
 public:
  struct Call {
    SparseColumns<Scalar> w;
    RealOf<Scalar> sigma;
  };

  explicit RankUpdates(Form form) : productForm(form) {}

  bool empty() const { return calls.empty(); }
  void clear();

  /// Adds sigma W W' to the matrix. Returns false if the factor has not followed, because it is not `finished` or that
  /// would be unstable or dearer than a factorization.
  bool add(Factorizer<Scalar>& base, bool finished, Call call, const Settings& settings, SolveMemory<Scalar>& memory);

  /// Whether a pivot has changed its sign.
  bool changesInertia() const;

  /// Brings up to date the diagonal of D or L, and the subdiagonal, that Accessors::scaledDiagonal() gives for `base`.
  void writePivots(const Factorizer<Scalar>& base, Scalar* diagonal, Scalar* subdiagonal) const;

  /// They make the rest again, which is how it is stored.
  Array<Call> calls;
  Modification<Scalar> modification;
  ProductForm<Scalar> productForm;

 private:
  bool updateFactor(const Factorizer<Scalar>& base, const Call& call, const Settings& settings,
                    SolveMemory<Scalar>& memory);
};

}  // namespace dagchol
