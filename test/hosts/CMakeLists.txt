# SPDX-License-Identifier: MPL-2.0
add_executable(test_hosts hosts.cpp cgroup.cpp)
target_include_directories(test_hosts PRIVATE .)
target_include_directories(test_hosts SYSTEM PRIVATE ${DagCholesky_openblas_INCLUDE_DIR})
target_link_libraries(test_hosts PRIVATE test_support TBB::tbb)
add_test(NAME hosts COMMAND test_hosts --report_level=short --color_output=no)

find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  target_link_libraries(test_hosts PRIVATE OpenMP::OpenMP_CXX)
endif()
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  return()
endif()
target_sources(test_hosts PRIVATE linux/fence.cpp linux/fresh_process.cpp linux/metis.cpp linux/busy_workers.cpp
                                  linux/memory.cpp linux/address_space.cpp)
target_link_libraries(test_hosts PRIVATE ${CMAKE_DL_LIBS})

# fresh_process(NAME CASE [VARIABLE=VALUE...]) runs one case in a process of its own.
function(fresh_process name case)
  add_test(NAME hosts_${name} COMMAND test_hosts --run_test=${case} --report_level=short --color_output=no)
  set_tests_properties(hosts_${name} PROPERTIES ENVIRONMENT "${ARGN}" SKIP_REGULAR_EXPRESSION "cannot run here")
endfunction()

fresh_process(quota fresh_process/a_cpu_quota_limits_the_default_threads)
fresh_process(busy_workers fresh_process/busy_workers_cost_bounded_memory)
fresh_process(solver_memory fresh_process/a_large_solver_gives_its_memory_back)
fresh_process(address_space fresh_process/a_solver_maps_little_more_than_it_needs)
fresh_process(huge_pages fresh_process/no_request_for_huge_pages_outlasts_the_solvers)
fresh_process(metis_memory fresh_process/metis_leaves_no_memory_behind)
fresh_process(metis_out_of_memory fresh_process/metis_out_of_memory_is_bad_alloc)
if(OpenMP_CXX_FOUND)
  fresh_process(openmp_binding fresh_process/openmp_binding_does_not_cost_threads OMP_PROC_BIND=true)
endif()

if(DagCholesky_openblas_FILES AND DagCholesky_metis_FILES)
  # It exports a cblas_dgemm, as a host with another BLAS does.
  target_sources(test_hosts PRIVATE linux/loading.cpp)
  target_link_options(test_hosts PRIVATE -rdynamic)
  fresh_process(loading fresh_process/libraries_are_loaded_privately_at_first_use)
endif()
if("${DagCholesky_openblas_FILES},${DagCholesky_metis_FILES}" MATCHES "^\"([^/\"]+)\",\"([^/\"]+)\"$")
  # The loader finds these first, and cannot load them.
  foreach(name ${CMAKE_MATCH_1} ${CMAKE_MATCH_2})
    file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/impostors/${name} "")
  endforeach()
  fresh_process(missing_libraries fresh_process/missing_libraries_leave_the_work_to_our_own_code
                LD_LIBRARY_PATH=${CMAKE_CURRENT_BINARY_DIR}/impostors)
endif()
