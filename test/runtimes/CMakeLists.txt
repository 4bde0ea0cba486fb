# SPDX-License-Identifier: MPL-2.0
add_executable(test_runtimes flow.cpp parity.cpp)
target_link_libraries(test_runtimes PRIVATE test_support)

# Each suite is a process of its own, since they count threads and start StarPU.
function(dagcholesky_runtime_suite name)
  add_test(NAME runtime_${name} COMMAND test_runtimes --run_test=${name} --report_level=short --color_output=no)
  set_tests_properties(runtime_${name} PROPERTIES TIMEOUT 120
    ENVIRONMENT "OMP_NUM_THREADS=3;OPENBLAS_NUM_THREADS=1;STARPU_HOME=${CMAKE_CURRENT_BINARY_DIR}")
endfunction()

dagcholesky_runtime_suite(flow)
if(TARGET DagCholesky::OpenMP)
  target_sources(test_runtimes PRIVATE openmp.cpp)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  target_link_libraries(test_runtimes PRIVATE DagCholesky::OpenMP OpenMP::OpenMP_CXX)
  dagcholesky_runtime_suite(on_openmp)
endif()
if(TARGET DagCholesky::StarPU)
  target_sources(test_runtimes PRIVATE starpu.cpp)
  target_link_libraries(test_runtimes PRIVATE DagCholesky::StarPU PkgConfig::DagCholesky_starpu)
  dagcholesky_runtime_suite(on_starpu)
endif()
