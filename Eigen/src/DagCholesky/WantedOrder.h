// SPDX-License-Identifier: MPL-2.0
// What an ordering functor asks of the engine.
#ifndef EIGEN_DAGCHOLESKY_WANTED_ORDER_H
#define EIGEN_DAGCHOLESKY_WANTED_ORDER_H

#include <vector>

#include "DagOrdering.h"
#include "EngineBackend.h"

namespace Eigen {
namespace internal {

struct DagWantedOrder {
  /** If not, the engine chooses. */
  bool isGiven = false;
  /** In the order of their elimination. Empty for the natural order. */
  std::vector<std::int64_t> unknowns;

  /** From the indices of P. It leaves -1 wherever they are no permutation. */
  static DagWantedOrder ofPositions(const std::vector<std::int64_t>& positions) {
    DagWantedOrder order{true, std::vector<std::int64_t>(positions.size(), -1)};
    for (std::size_t k = 0; k < positions.size(); ++k) {
      const auto position = static_cast<std::size_t>(positions[k]);
      if (position < positions.size()) order.unknowns[position] = static_cast<std::int64_t>(k);
    }
    return order;
  }
};

inline dagchol::UnknownList dag_list(const std::vector<std::int64_t>& unknowns) {
  return {unknowns.empty() ? nullptr : unknowns.data(), static_cast<std::int64_t>(unknowns.size())};
}

template <class Traits, class Ordering, class Input>
DagWantedOrder dag_apply_ordering(Ordering& ordering, const Input& matrix) {
  PermutationMatrix<Dynamic, Dynamic, typename Traits::StorageIndex> inverse;
  if (matrix.rows() > 0) {
    typename Traits::CholMatrixType whole;
    whole = matrix.template selfadjointView<Traits::UpLo>();
    ordering(whole, inverse);
  }
  return {true, {inverse.indices().data(), inverse.indices().data() + inverse.size()}};
}

template <class Traits, class Ordering = typename Traits::OrderingType,
          bool HasEngine = dag_has_engine<typename Traits::Scalar>::value>
struct dag_wanted_order {
  template <class Input>
  static DagWantedOrder of(const Input& matrix, const DagOptions& /*options*/) {
    Ordering ordering;
    return dag_apply_ordering<Traits>(ordering, matrix);
  }
};

template <class Traits, class StorageIndex, bool HasEngine>
struct dag_wanted_order<Traits, NaturalOrdering<StorageIndex>, HasEngine> {
  template <class Input>
  static DagWantedOrder of(const Input& /*matrix*/, const DagOptions& /*options*/) {
    return {true, {}};
  }
};

template <class Traits, class StorageIndex>
struct dag_wanted_order<Traits, DagOrdering<StorageIndex>, true> {
  template <class Input>
  static DagWantedOrder of(const Input& /*matrix*/, const DagOptions& /*options*/) {
    return {};
  }
};

template <class Traits, class StorageIndex>
struct dag_wanted_order<Traits, DagOrdering<StorageIndex>, false> {
  template <class Input>
  static DagWantedOrder of(const Input& matrix, const DagOptions& options) {
    const DagOrdering<StorageIndex> ordering(options.ordering);
    return dag_apply_ordering<Traits>(ordering, matrix);
  }
};

}  // namespace internal
}  // namespace Eigen

#endif  // EIGEN_DAGCHOLESKY_WANTED_ORDER_H
