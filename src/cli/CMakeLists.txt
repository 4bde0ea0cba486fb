# SPDX-License-Identifier: MPL-2.0
find_package(LibArchive REQUIRED)
file(GLOB file_sources CONFIGURE_DEPENDS io/*.cpp)
add_library(dagchol_files STATIC ${file_sources})
target_compile_features(dagchol_files PUBLIC cxx_std_17)
target_include_directories(dagchol_files PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(dagchol_files PUBLIC LibArchive::LibArchive)
