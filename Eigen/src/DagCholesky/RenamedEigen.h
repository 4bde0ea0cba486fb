// SPDX-License-Identifier: MPL-2.0
// Some programs carry Eigen under another name, as G+Smo does with `#define Eigen gsEigen`. The solver classes then go
// into that namespace. The plain types stay where the compiled engine has them, and get a second name.
#ifndef EIGEN_DAGCHOLESKY_RENAMED_EIGEN_H
#define EIGEN_DAGCHOLESKY_RENAMED_EIGEN_H

#ifdef Eigen

#pragma push_macro("Eigen")
#undef Eigen
#include "Engine.h"
namespace dagchol {
namespace plain = ::Eigen;
}
#pragma pop_macro("Eigen")

namespace Eigen {
using dagchol::plain::DagBlockRecord;
using dagchol::plain::DagInertia;
using dagchol::plain::DagKernels;
using dagchol::plain::DagOptions;
using dagchol::plain::DagOrderingMethod;
using dagchol::plain::DagPhase;
using dagchol::plain::DagPivoting;
using dagchol::plain::DagRuntime;
using dagchol::plain::DagSolveReport;
using dagchol::plain::DagStatistics;
using dagchol::plain::DagTaskKind;
using dagchol::plain::DagTaskRecord;
}  // namespace Eigen

#endif

#endif  // EIGEN_DAGCHOLESKY_RENAMED_EIGEN_H
