# SPDX-License-Identifier: MPL-2.0
if(NOT TARGET DagCholesky::MPI)
  return()
endif()
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_distributed ${sources})
target_link_libraries(test_distributed PRIVATE test_support DagCholesky::MPI PkgConfig::DagCholesky_starpumpi)

set(launch ${PROJECT_SOURCE_DIR}/src/programs/mpi_cli/on_this_machine.sh)
function(dagcholesky_mpi_test name)
  add_test(NAME ${name} COMMAND bash ${ARGN})
  # The first StarPU to run measures the machine into its home, so each test has its own.
  set_tests_properties(${name} PROPERTIES TIMEOUT 180
    ENVIRONMENT "MPIEXEC_TIMEOUT=170;OPENBLAS_NUM_THREADS=1;STARPU_HOME=${CMAKE_CURRENT_BINARY_DIR}/${name}")
endfunction()

foreach(ranks 1 2 3)
  dagcholesky_mpi_test(distributed_${ranks} ${launch} ${ranks} $<TARGET_FILE:test_distributed>
    --report_level=short --color_output=no)
endforeach()
dagcholesky_mpi_test(distributed_host ${launch} 2 $<TARGET_FILE:test_distributed>
  --run_test=a_program_keeps_its_own_starpu_mpi --report_level=short --color_output=no)
dagcholesky_mpi_test(distributed_mesh ${launch} 3 $<TARGET_FILE:distributed_mesh> 12)
dagcholesky_mpi_test(dagchol_mpi ${CMAKE_CURRENT_SOURCE_DIR}/dagchol_mpi.sh ${launch} $<TARGET_FILE:dagchol-mpi>)
