// SPDX-License-Identifier: MPL-2.0
// For a build without METIS, which then behaves as one that cannot load it.
#include "ordering/metis_ordering.h"

#include <stdexcept>

namespace dagchol {

bool metisCanOrder(const Graph& /*graph*/) { return false; }

Array<Index> metisOrder(const Graph& /*graph*/) { throw std::runtime_error("this build has no METIS"); }

}  // namespace dagchol
