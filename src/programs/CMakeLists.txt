# SPDX-License-Identifier: MPL-2.0
# The command-line programs and their file readers. They use the library as any client does, and it knows nothing of them.

# What the programs need from the system, and the library does not.
file(GLOB system_sources CONFIGURE_DEPENDS ../platform/program/*.cpp)
add_library(dagchol_system STATIC EXCLUDE_FROM_ALL ${system_sources} ../platform/system_memory.cpp)
target_compile_features(dagchol_system PUBLIC cxx_std_17)
target_include_directories(dagchol_system PUBLIC ${PROJECT_SOURCE_DIR}/src)

add_subdirectory(io)
add_subdirectory(cli)
add_subdirectory(mpi_cli)
