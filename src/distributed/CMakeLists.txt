# SPDX-License-Identifier: MPL-2.0
dagcholesky_choose_component(MPI with_mpi)
if(with_mpi AND NOT TARGET DagCholesky::StarPU AND NOT DAGCHOLESKY_WITH_MPI STREQUAL AUTO)
  message(FATAL_ERROR "DAGCHOLESKY_WITH_MPI is on, but DAGCHOLESKY_WITH_STARPU is off")
endif()
if(NOT with_mpi OR NOT TARGET DagCholesky::StarPU)
  return()
endif()

file(GLOB_RECURSE distributed_sources CONFIGURE_DEPENDS *.cpp)
list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_flags)
list(JOIN mpi_flags " " mpi_flags)
list(JOIN MPI_CXX_LIBRARIES " " mpi_libraries)
dagcholesky_add_component(MPI SOURCES ${distributed_sources}
  REQUIRES dagcholesky-starpu CFLAGS "${mpi_flags}" LIBS "${mpi_libraries}")
target_link_libraries(DagCholeskyMPI PUBLIC MPI::MPI_CXX PRIVATE DagCholeskyStarPU PkgConfig::DagCholesky_starpu)
