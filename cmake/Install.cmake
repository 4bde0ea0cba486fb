# SPDX-License-Identifier: MPL-2.0
# The CMake package, the pkg-config file and the archives of CPack. Nothing installed names its own prefix.
include(CMakePackageConfigHelpers)
include(cmake/PkgConfig.cmake)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/DagCholesky)
get_target_property(library_type DagCholesky TYPE)
string(COMPARE EQUAL ${library_type} SHARED_LIBRARY DagCholesky_SHARED)

install(TARGETS DagCholesky EXPORT DagCholeskyTargets)
# A folder of their own, so that Eigen's headers are never overwritten.
install(DIRECTORY Eigen DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/dagcholesky)
install(FILES COPYING DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/dagcholesky)
if(DAGCHOLESKY_BUILD_PROGRAM)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(dagchol PROPERTIES INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>/${to_libraries}")
  install(TARGETS dagchol)
endif()

install(EXPORT DagCholeskyTargets NAMESPACE DagCholesky:: DESTINATION ${package_dir})
set(places "set(DagCholesky_TBB_HINT \"${TBB_DIR}\")\n")
foreach(library IN LISTS DagCholesky_LINKED)
  get_filename_component(folder ${DagCholesky_${library}_LIBRARY} DIRECTORY)
  get_filename_component(name ${DagCholesky_${library}_LIBRARY} NAME)
  string(APPEND places "set(DagCholesky_${library}_HINT \"${folder}\")\n"
                       "set(DagCholesky_${library}_NAME \"${name}\")\n"
                       "set(DagCholesky_${library}_NEEDS \"${DagCholesky_${library}_NEEDS}\")\n")
endforeach()
configure_file(cmake/DagCholeskyConfig.cmake.in DagCholeskyConfig.cmake @ONLY)
write_basic_package_version_file(DagCholeskyConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/DagCholeskyConfig.cmake ${PROJECT_BINARY_DIR}/DagCholeskyConfigVersion.cmake
              cmake/DagCholeskyDependencies.cmake DESTINATION ${package_dir})

dagcholesky_write_pkg_config()
install(FILES ${PROJECT_BINARY_DIR}/dagcholesky.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_NAME dagcholesky)
  set(CPACK_PACKAGE_VENDOR "The DagCholesky project")
  set(CPACK_PACKAGE_CONTACT "The DagCholesky project")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/COPYING)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev, libtbb-dev, libmetis-dev, libopenblas-dev, libhwloc-dev, libhwy-dev")
  include(CPack)
endif()
