# SPDX-License-Identifier: MPL-2.0
if(NOT TARGET DagCholesky::MPI)
  return()
endif()
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_distributed ${sources})
target_link_libraries(test_distributed PRIVATE test_support DagCholesky::MPI PkgConfig::DagCholesky_starpu)

set(launch ${PROJECT_SOURCE_DIR}/src/programs/mpi_cli/on_this_machine.sh)
function(dagcholesky_mpi_test name)
  add_test(NAME ${name} COMMAND bash ${ARGN})
  # No folder can be made in this home, not even by root.
  set_tests_properties(${name} PROPERTIES TIMEOUT 180
    ENVIRONMENT "MPIEXEC_TIMEOUT=170;OPENBLAS_NUM_THREADS=1;STARPU_HOME=/dev/null/home")
endfunction()

foreach(ranks 1 2 3 4 6)
  dagcholesky_mpi_test(distributed_${ranks} ${launch} ${ranks} $<TARGET_FILE:test_distributed>
    --report_level=short --color_output=no)
endforeach()

option(DAGCHOLESKY_TEST_STARPU_MPI "Test beside a program's own StarPU-MPI, which must be built for the same MPI" ON)
find_package(PkgConfig REQUIRED)
pkg_check_modules(starpumpi QUIET IMPORTED_TARGET starpumpi-${DagCholesky_STARPU_SERIES})
if(DAGCHOLESKY_TEST_STARPU_MPI AND TARGET PkgConfig::starpumpi)
  target_link_libraries(test_distributed PRIVATE PkgConfig::starpumpi)
  target_compile_definitions(test_distributed PRIVATE DAGCHOLESKY_HAS_STARPU_MPI)
  dagcholesky_mpi_test(distributed_host ${launch} 2 $<TARGET_FILE:test_distributed>
    --run_test=a_program_keeps_its_own_starpu_mpi --report_level=short --color_output=no)
  set_property(TEST distributed_host APPEND PROPERTY ENVIRONMENT
    DAGCHOLESKY_TEST_HOST=1 STARPU_HOME=${CMAKE_CURRENT_BINARY_DIR} STARPU_MPI_STATS=1)
endif()
dagcholesky_mpi_test(distributed_mesh ${launch} 3 $<TARGET_FILE:distributed_mesh> 12)
dagcholesky_mpi_test(dagchol_mpi ${CMAKE_CURRENT_SOURCE_DIR}/dagchol_mpi.sh ${launch} $<TARGET_FILE:dagchol-mpi>)
