// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <optional>

#include "graph/graph.h"

namespace dagchol {

/// Guesses which vertex of `after` each vertex of `before` has become, or kNone if it is gone, on the assumption that a
/// few were added or removed and the others kept their sequence. Nothing if the graphs differ too much.
///
/// A wrong guess makes a reused order worse, but never invalid.
std::optional<Array<Index>> findSuccessors(const Graph& before, const Graph& after);

}  // namespace dagchol
