# Read by find_package(nadir). Defines the target nadir::nadir.
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/nadir-targets.cmake)
