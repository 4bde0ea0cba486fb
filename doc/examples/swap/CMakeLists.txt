# SPDX-License-Identifier: MPL-2.0
cmake_minimum_required(VERSION 3.16)
project(Swap LANGUAGES CXX)

find_package(DagCholesky REQUIRED)

add_executable(swap main.cpp)
target_link_libraries(swap PRIVATE DagCholesky::DagCholesky)
