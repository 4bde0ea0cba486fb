# SPDX-License-Identifier: MPL-2.0
# Written against release 0.1.0, and never edited.
cmake_minimum_required(VERSION 3.21)
project(released CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(DagCholesky 0.1 REQUIRED)
add_executable(program program.cpp)
target_link_libraries(program PRIVATE DagCholesky::DagCholesky)
