// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <string>

#include "Eigen/src/DagCholesky/Statistics.h"

namespace dagchol::cli {

/// An HTML figure of DagStatistics::blocks. The darker a block, the more of its entries it keeps, and its tooltip has
/// its rank. Only the clusters are drawn, since the subtrees between them have most columns and no ranks.
std::string rankFigure(const Eigen::DagStatistics& statistics);

}  // namespace dagchol::cli
