# SPDX-License-Identifier: MPL-2.0
if(NOT TARGET DagCholesky::MPI OR NOT TARGET DagCholesky::OpenMP)
  return()
endif()
dagcholesky_find(dmumps dmumps_c.h)
if(NOT TARGET DagCholesky::dmumps)
  return()
endif()

add_executable(bench_runtimes three_runtimes.cpp)
target_link_libraries(bench_runtimes PRIVATE DagCholesky::OpenMP DagCholesky::StarPU)
add_executable(bench_ranks ranks.cpp network.cpp)
# StarPU-MPI must find the program's own MPI_Issend.
set_target_properties(bench_ranks PROPERTIES ENABLE_EXPORTS ON)
add_executable(bench_mumps_ranks mumps_ranks.cpp)
target_link_libraries(bench_mumps_ranks PRIVATE DagCholesky::dmumps)
add_executable(bench_machines machines.cpp network.cpp)

set(programs bench_runtimes bench_ranks bench_mumps_ranks bench_machines)
foreach(program IN LISTS programs)
  target_include_directories(${program} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${program} PRIVATE dagchol_problems $<$<NOT:$<STREQUAL:${program},bench_runtimes>>:DagCholesky::MPI>)
endforeach()
add_custom_target(dagchol_bench_runtimes DEPENDS ${programs})
