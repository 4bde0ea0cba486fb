# SPDX-License-Identifier: MPL-2.0
# Finds what the library needs, for its own build and for the installed package. Lists what it cannot find in
# DagCholesky_MISSING. With DagCholesky_SHARED set, only Eigen is needed.
set(DagCholesky_MISSING "")

# No version is asked for, because Eigen's package accepts only its own major version.
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 QUIET NO_MODULE)
  if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
    list(APPEND DagCholesky_MISSING "Eigen 3.4 or later")
  endif()
endif()
if(DagCholesky_SHARED)
  return()
endif()

find_package(Threads QUIET)
if(NOT TARGET TBB::tbb)
  find_package(TBB 2021 QUIET CONFIG)
  if(NOT TBB_FOUND)
    list(APPEND DagCholesky_MISSING oneTBB)
  endif()
endif()

# Makes the target DagCholesky::<library> for a dependency that not every system gives a CMake package.
function(dagcholesky_find library header)
  if(TARGET DagCholesky::${library})
    return()
  endif()
  find_library(DagCholesky_${library}_LIBRARY ${library})
  find_path(DagCholesky_${library}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN})
  if(NOT DagCholesky_${library}_LIBRARY OR NOT DagCholesky_${library}_INCLUDE_DIR)
    set(DagCholesky_MISSING ${DagCholesky_MISSING} lib${library} PARENT_SCOPE)
    return()
  endif()
  add_library(DagCholesky::${library} UNKNOWN IMPORTED)
  set_target_properties(DagCholesky::${library} PROPERTIES
    IMPORTED_LOCATION "${DagCholesky_${library}_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${DagCholesky_${library}_INCLUDE_DIR}")
endfunction()

dagcholesky_find(metis metis.h)
dagcholesky_find(hwloc hwloc.h)
dagcholesky_find(hwy hwy/highway.h)
dagcholesky_find(openblas openblas_config.h openblas)
