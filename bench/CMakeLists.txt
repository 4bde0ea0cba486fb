# SPDX-License-Identifier: MPL-2.0
file(GLOB problem_sources CONFIGURE_DEPENDS problems/*.cpp)
add_library(dagchol_problems STATIC EXCLUDE_FROM_ALL ${problem_sources})
target_compile_features(dagchol_problems PUBLIC cxx_std_17)
target_include_directories(dagchol_problems PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(dagchol_problems PUBLIC Eigen3::Eigen)

add_executable(dagchol_demo EXCLUDE_FROM_ALL demo/main.cpp)
target_include_directories(dagchol_demo PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(dagchol_demo PRIVATE DagCholesky dagchol_problems)

if(NOT DAGCHOLESKY_BUILD_BENCHMARK)
  return()
endif()
set(DAGCHOLESKY_BENCH_CATAMARI "" CACHE PATH "A built copy of BlockCatamari, as one more peer in the benchmark")
set(DAGCHOLESKY_BENCH_PARDISO "" CACHE PATH "An installed MKL, whose PARDISO is one more peer in the benchmark")
set(DAGCHOLESKY_BENCH_REVISION "" CACHE STRING "A git revision that the benchmark compares with")

dagcholesky_find(cholmod cholmod.h suitesparse)
dagcholesky_find(dmumps_seq dmumps_c.h)
if(DagCholesky_MISSING)
  message(FATAL_ERROR "The benchmark needs: ${DagCholesky_MISSING}")
endif()
file(GLOB benchmark_sources CONFIGURE_DEPENDS *.cpp contenders/*.cpp sections/*.cpp)
add_executable(dagchol_bench ${benchmark_sources})
# CHOLMOD must find the program's own GOMP_parallel, and MKL the functions of mkl_dispatch.cpp.
set_target_properties(dagchol_bench PROPERTIES ENABLE_EXPORTS ON)
target_link_libraries(dagchol_bench PRIVATE
  DagCholesky dagchol_files dagchol_problems DagCholesky::openblas DagCholesky::cholmod DagCholesky::dmumps_seq
  DagCholesky::hwy Threads::Threads ${CMAKE_DL_LIBS})

if(DAGCHOLESKY_BENCH_CATAMARI)
  include(catamari/AddCatamari.cmake)
  add_dependencies(dagchol_bench dagchol_catamari)
endif()
if(DAGCHOLESKY_BENCH_PARDISO)
  include(pardiso/AddPardiso.cmake)
  add_dependencies(dagchol_bench dagchol_pardiso)
endif()
if(DAGCHOLESKY_BENCH_REVISION)
  include(revision/AddRevision.cmake)
  add_dependencies(dagchol_bench dagchol_revision)
endif()
set_property(SOURCE contenders/modules.cpp PROPERTY COMPILE_DEFINITIONS
  DAGCHOL_CATAMARI_MODULE="${catamari_module}" DAGCHOL_PARDISO_MODULE="${pardiso_module}"
  DAGCHOL_REVISION_MODULE="${revision_module}" DAGCHOL_REVISION_NAME="${revision_name}")

if(BUILD_TESTING)
  # No time is judged: the program fails if a section breaks, or a contender gives a wrong answer.
  enable_testing()
  add_test(NAME benchmark COMMAND dagchol_bench --small --problems grid2d,poses,stokes,transport,tree-100,poisson,cube46)
endif()

add_subdirectory(runtimes)
