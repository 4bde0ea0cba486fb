# SPDX-License-Identifier: MPL-2.0
add_executable(test_accuracy history.cpp singular.cpp singular_solves.cpp small_components.cpp units.cpp)
target_link_libraries(test_accuracy PRIVATE test_support)
add_test(NAME accuracy COMMAND test_accuracy --report_level=short --color_output=no)
