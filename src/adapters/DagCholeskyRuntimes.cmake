# SPDX-License-Identifier: MPL-2.0
# Finds what the optional libraries need, for their own build and for the installed package. Each macro leaves
# DagCholesky_<component>_REASON empty, or says in it what is missing.

macro(dagcholesky_find_for_OpenMP)
  set(DagCholesky_OpenMP_REASON "")
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(NOT TARGET OpenMP::OpenMP_CXX)
    set(DagCholesky_OpenMP_REASON "the compiler has no OpenMP")
  endif()
endmacro()

# Makes the target PkgConfig::DagCholesky_<module>, if StarPU 1.3 has that module here.
macro(dagcholesky_find_starpu_module module)
  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND AND NOT TARGET PkgConfig::DagCholesky_${module})
    pkg_check_modules(DagCholesky_${module} QUIET IMPORTED_TARGET GLOBAL ${module}-1.3)
  endif()
endmacro()

macro(dagcholesky_find_for_StarPU)
  set(DagCholesky_StarPU_REASON "")
  dagcholesky_find_starpu_module(starpu)
  if(NOT TARGET PkgConfig::DagCholesky_starpu)
    set(DagCholesky_StarPU_REASON "pkg-config does not find starpu-1.3")
  endif()
endmacro()

macro(dagcholesky_find_for_MPI)
  set(DagCholesky_MPI_REASON "")
  dagcholesky_find_starpu_module(starpumpi)
  if(NOT TARGET PkgConfig::DagCholesky_starpumpi)
    set(DagCholesky_MPI_REASON "pkg-config does not find starpumpi-1.3")
  else()
    find_package(MPI QUIET COMPONENTS CXX)
    if(NOT TARGET MPI::MPI_CXX)
      set(DagCholesky_MPI_REASON "MPI is not found")
    endif()
  endif()
endmacro()
