# SPDX-License-Identifier: MPL-2.0
# Written against release 0.2.0, and never edited. That release's package gave its version as 0.1.0.
cmake_minimum_required(VERSION 3.21)
project(released CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(DagCholesky 0.1 REQUIRED OPTIONAL_COMPONENTS OpenMP MPI)
add_executable(program program.cpp)
target_link_libraries(program PRIVATE DagCholesky::DagCholesky)
foreach(component OpenMP MPI)
  if(TARGET DagCholesky::${component})
    target_link_libraries(program PRIVATE DagCholesky::${component})
    target_compile_definitions(program PRIVATE HAS_${component})
  endif()
endforeach()
