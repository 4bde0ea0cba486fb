// SPDX-License-Identifier: MPL-2.0
// The macros of the usual system headers that are ordinary words. Eigen and the standard library come first, since they
// are not what is tested; X11's Status and Success are left out, as Eigen itself needs.
#pragma once

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <atomic>
#include <functional>
#include <istream>
#include <memory>
#include <mutex>
#include <numeric>
#include <sstream>
#include <stdexcept>

#ifdef _WIN32
#include <windows.h>
#else
#define min(a, b) a
#define max(a, b) a
#define near
#define far
#define small char
#define hyper long
#define interface struct
#define pascal
#define Yield()
#endif

// X11
#define None 0L
#define Bool int
#define True 1
#define False 0
#define Always 2
#define Above 0
#define Below 1
#define Complex 0
#define Convex 2
#define Unsorted 0
#define BadValue 2
#define BadMatch 8
#define BadAlloc 11
#define BadLength 16
#define Expose 12

// Qt, macOS, <complex.h> and <sys/sysmacros.h>
#define signals public
#define slots
#define emit
#define nil nullptr
#define check(condition)
#define verify(condition)
#define require(condition, label)
#define I 1
#define major(device) 0
#define minor(device) 0
