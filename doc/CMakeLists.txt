# SPDX-License-Identifier: MPL-2.0
# Each example, and the snippets of the manual, check their own results.
add_compile_options(${DAGCHOLESKY_TEST_OPTIMIZATION} -UNDEBUG)

function(dagcholesky_example name source)
  add_executable(example_${name} ${source})
  target_link_libraries(example_${name} PRIVATE DagCholesky::DagCholesky)
  add_test(NAME example_${name} COMMAND example_${name})
endfunction()

dagcholesky_example(snippets snippets.cpp)
dagcholesky_example(swap examples/swap/main.cpp)
foreach(name cantilever contact heat rigid_motions stokes substructures)
  dagcholesky_example(${name} examples/${name}.cpp)
endforeach()

find_path(SPECTRA_INCLUDE_DIR Spectra/SymGEigsShiftSolver.h)
if(SPECTRA_INCLUDE_DIR)
  dagcholesky_example(frequencies examples/frequencies.cpp)
  target_include_directories(example_frequencies SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR})
else()
  message(WARNING "Spectra was not found, so the example on natural frequencies is left out")
endif()

add_test(NAME manual_snippets COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${PROJECT_SOURCE_DIR}/cmake/CheckSnippets.cmake)

add_executable(task_graph task_graph.cpp)
target_include_directories(task_graph PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(task_graph PRIVATE DagCholesky::DagCholesky)
