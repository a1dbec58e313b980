cmake_minimum_required(VERSION 3.22)
project(nadir VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "Smooth nonconvex optimization with constraints")

# An older Clang ends in pages of errors in the standard library's <ranges>. With a space in front,
# CMake keeps the message on one line.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)
  message(FATAL_ERROR " nadir needs Clang 16 or GCC 12, or later, and this is Clang "
    "${CMAKE_CXX_COMPILER_VERSION}: choose one as in -DCMAKE_CXX_COMPILER=clang++-16")
endif()

option(NADIR_PROGRAMS "Build nadir and nadir-suite" ${PROJECT_IS_TOP_LEVEL})
option(NADIR_INSTALL "Add the install rules and the package" ${PROJECT_IS_TOP_LEVEL})
option(NADIR_TESTS "Build the tests and the examples" OFF)
option(NADIR_BENCH "Build the benchmarks, which link Ipopt" OFF)
option(NADIR_PYTHON "Build the Python extension, which needs nanobind and NADIR_PROGRAMS" OFF)

include(cmake/flags.cmake)
include(cmake/dependencies.cmake)

add_library(nadir STATIC)
add_library(nadir::nadir ALIAS nadir)
nadir_compile_options(nadir)
target_compile_features(nadir PUBLIC cxx_std_20)
target_compile_definitions(nadir PRIVATE NADIR_VERSION="${PROJECT_VERSION}")
target_include_directories(nadir
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>
         $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/model/include>
  PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(nadir PRIVATE $<BUILD_INTERFACE:nadir_headers> ${NADIR_LIBRARIES})
# So that the archive can go into a shared library, at no cost to inlining.
set_target_properties(nadir PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(nadir PRIVATE -fno-semantic-interposition)
nadir_add_folders(nadir algebra curvature nullspace fullspace linesearch trustregion activeset
  leastsquares)
nadir_add_folders(nadir core core/options core/form core/newton core/start core/steps core/iteration
  core/path core/shortcuts core/verdict core/report core/conflict)
nadir_add_folders(nadir model model/tape model/code model/evaluation model/rewrite model/problem)

if(NADIR_PROGRAMS OR NADIR_TESTS OR NADIR_BENCH)
  add_subdirectory(text)
  add_subdirectory(ipopt)
  add_subdirectory(nl)
  add_subdirectory(cli)
  add_subdirectory(problems)
  add_subdirectory(bindings/c)
endif()
if(NADIR_PYTHON)
  add_subdirectory(bindings/python)
endif()
if(NADIR_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
if(NADIR_BENCH)
  add_subdirectory(bench)
endif()
if(NADIR_INSTALL)
  include(cmake/install.cmake)
endif()
