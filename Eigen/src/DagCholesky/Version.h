// SPDX-License-Identifier: MPL-2.0
#ifndef EIGEN_DAGCHOLESKY_VERSION_H
#define EIGEN_DAGCHOLESKY_VERSION_H

#define EIGEN_DAGCHOLESKY_MAJOR_VERSION 0
#define EIGEN_DAGCHOLESKY_MINOR_VERSION 3
#define EIGEN_DAGCHOLESKY_PATCH_VERSION 0

/** Whether this is that release or a later one. It may stand in an `#if`. Releases before 0.3.0 do not define it. */
#define EIGEN_DAGCHOLESKY_VERSION_AT_LEAST(x, y, z) \
  (EIGEN_DAGCHOLESKY_MAJOR_VERSION > (x) ||         \
   (EIGEN_DAGCHOLESKY_MAJOR_VERSION == (x) &&       \
    (EIGEN_DAGCHOLESKY_MINOR_VERSION > (y) ||       \
     (EIGEN_DAGCHOLESKY_MINOR_VERSION == (y) && EIGEN_DAGCHOLESKY_PATCH_VERSION >= (z)))))

#endif  // EIGEN_DAGCHOLESKY_VERSION_H
