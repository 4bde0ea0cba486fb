# SPDX-License-Identifier: MPL-2.0
# Finds what the optional libraries need, for their own build and for the installed package. Each macro leaves
# DagCholesky_<component>_REASON empty, or says in it what is missing.

macro(dagcholesky_find_for_OpenMP)
  set(DagCholesky_OpenMP_REASON "")
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(NOT TARGET OpenMP::OpenMP_CXX)
    set(DagCholesky_OpenMP_REASON "the compiler has no OpenMP")
  elseif(NOT DagCholesky_IS_INSTALLED)
    # The version would not tell: GCC has had this part of OpenMP 5.0 since 9, and still says 4.5.
    include(CheckCXXSourceCompiles)
    include(CMakePushCheckState)
    cmake_push_check_state(RESET)
    set(CMAKE_REQUIRED_LIBRARIES OpenMP::OpenMP_CXX)
    set(CMAKE_REQUIRED_QUIET ON)
    check_cxx_source_compiles("
      #if _OPENMP < 201511
      #error
      #endif
      int main() {
        char data[2] = {};
      #pragma omp task priority(1) depend(iterator(k = 0 : 2), inout : data[k])
        data[0] = 1;
      }" DagCholesky_HAS_OPENMP_TASKS)
    cmake_pop_check_state()
    if(NOT DagCholesky_HAS_OPENMP_TASKS)
      set(DagCholesky_OpenMP_REASON "the compiler's OpenMP lacks the task dependencies of version 5.0")
    endif()
  endif()
endmacro()

# Makes the target PkgConfig::DagCholesky_starpu. An installed package needs the series that it was built with.
macro(dagcholesky_find_for_StarPU)
  set(DagCholesky_StarPU_REASON "")
  set(DagCholesky_starpu_candidates 1.4 1.3)
  if(DagCholesky_STARPU_SERIES)
    set(DagCholesky_starpu_candidates ${DagCholesky_STARPU_SERIES})
  endif()
  find_package(PkgConfig QUIET)
  foreach(DagCholesky_series IN LISTS DagCholesky_starpu_candidates)
    if(PKG_CONFIG_FOUND AND NOT TARGET PkgConfig::DagCholesky_starpu)
      pkg_check_modules(DagCholesky_starpu QUIET IMPORTED_TARGET GLOBAL starpu-${DagCholesky_series})
      set(DagCholesky_found_series ${DagCholesky_series})
    endif()
  endforeach()
  if(NOT TARGET PkgConfig::DagCholesky_starpu)
    list(JOIN DagCholesky_starpu_candidates " or starpu-" DagCholesky_series)
    set(DagCholesky_StarPU_REASON "pkg-config does not find starpu-${DagCholesky_series}")
  elseif(NOT DagCholesky_STARPU_SERIES)
    set(DagCholesky_STARPU_SERIES ${DagCholesky_found_series} CACHE STRING "The StarPU to use: 1.3 or 1.4" FORCE)
  endif()
endmacro()

macro(dagcholesky_find_for_MPI)
  dagcholesky_find_for_StarPU()
  set(DagCholesky_MPI_REASON "${DagCholesky_StarPU_REASON}")
  if(NOT DagCholesky_MPI_REASON)
    find_package(MPI QUIET COMPONENTS CXX)
    if(NOT TARGET MPI::MPI_CXX)
      set(DagCholesky_MPI_REASON "MPI is not found")
    endif()
  endif()
endmacro()
