# SPDX-License-Identifier: MPL-2.0
find_package(LibArchive REQUIRED)
file(GLOB file_sources CONFIGURE_DEPENDS io/*.cpp)
add_library(dagchol_files STATIC ${file_sources})
target_compile_features(dagchol_files PUBLIC cxx_std_17)
target_include_directories(dagchol_files PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(dagchol_files PUBLIC LibArchive::LibArchive)

file(GLOB program_sources CONFIGURE_DEPENDS *.cpp)
add_executable(dagchol ${program_sources})
target_compile_definitions(dagchol PRIVATE DAGCHOLESKY_VERSION="${PROJECT_VERSION}")
target_link_libraries(dagchol PRIVATE DagCholesky dagchol_files)
set_target_properties(dagchol PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
