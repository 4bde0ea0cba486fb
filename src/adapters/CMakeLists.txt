# SPDX-License-Identifier: MPL-2.0
include(DagCholeskyRuntimes.cmake)
include(Components.cmake)

dagcholesky_choose_component(OpenMP with_openmp)
if(with_openmp)
  dagcholesky_add_component(OpenMP SOURCES openmp/openmp_runtime.cpp
    ANCHOR dagcholeskyOpenMP REQUIRES dagcholesky LIBS "${OpenMP_CXX_FLAGS}")
  target_link_libraries(DagCholeskyOpenMP PRIVATE OpenMP::OpenMP_CXX)
endif()

dagcholesky_choose_component(StarPU with_starpu)
if(with_starpu)
  file(GLOB starpu_sources CONFIGURE_DEPENDS starpu/*.cpp)
  dagcholesky_add_component(StarPU SOURCES ${starpu_sources}
    ANCHOR dagcholeskyStarPU REQUIRES "dagcholesky starpu-${DagCholesky_STARPU_SERIES}")
  target_link_libraries(DagCholeskyStarPU PRIVATE PkgConfig::DagCholesky_starpu)
endif()
