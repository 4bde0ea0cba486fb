// SPDX-License-Identifier: MPL-2.0
#pragma once

#include <cholmod.h>

#include <Eigen/SparseCore>
#include <stdexcept>
#include <string>

namespace dagchol::bench {

enum class Stored { Whole = 0, UpperTriangle = 1 };

/// `matrix` is compressed.
inline cholmod_sparse cholmodView(const Eigen::SparseMatrix<double>& matrix, Stored stored) {
  cholmod_sparse view{};
  view.nrow = matrix.rows();
  view.ncol = matrix.cols();
  view.nzmax = matrix.nonZeros();
  view.p = const_cast<int*>(matrix.outerIndexPtr());
  view.i = const_cast<int*>(matrix.innerIndexPtr());
  view.x = const_cast<double*>(matrix.valuePtr());
  view.stype = static_cast<int>(stored);
  view.sorted = view.packed = 1;
  view.itype = CHOLMOD_INT;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  return view;
}

inline cholmod_dense cholmodView(const double* columns, Eigen::Index rows, Eigen::Index count) {
  cholmod_dense view{};
  view.nrow = view.d = rows;
  view.ncol = count;
  view.nzmax = rows * count;
  view.x = const_cast<double*>(columns);
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  return view;
}

/// CHOLMOD's state, set to its supernodal method in a given order.
struct CholmodCommon : cholmod_common {
  CholmodCommon() : cholmod_common{} {
    cholmod_start(this);
    supernodal = CHOLMOD_SUPERNODAL;
    nmethods = 1;
    method[0].ordering = CHOLMOD_GIVEN;
    print = 0;
  }
  ~CholmodCommon() { cholmod_finish(this); }
  CholmodCommon(const CholmodCommon&) = delete;
  CholmodCommon& operator=(const CholmodCommon&) = delete;

  cholmod_factor* analyze(const Eigen::SparseMatrix<double>& upper, const int* order) {
    cholmod_sparse view = cholmodView(upper, Stored::UpperTriangle);
    cholmod_factor* factor = cholmod_analyze_p(&view, const_cast<int*>(order), nullptr, 0, this);
    check();
    return factor;
  }

  void factorize(const Eigen::SparseMatrix<double>& upper, cholmod_factor* factor) {
    cholmod_sparse view = cholmodView(upper, Stored::UpperTriangle);
    cholmod_factorize(&view, factor, this);
    check();
  }

  /// Throws if the last call failed.
  void check() const {
    if (status != CHOLMOD_OK) throw std::runtime_error("CHOLMOD's status is " + std::to_string(status));
  }
};

}  // namespace dagchol::bench
