cmake_minimum_required(VERSION 3.22)
project(nadir VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Smooth nonconvex optimization with constraints")

option(NADIR_PROGRAMS "Build nadir and nadir-suite" ${PROJECT_IS_TOP_LEVEL})
option(NADIR_TESTS "Build the tests and the examples" OFF)
option(NADIR_BENCH "Build the benchmarks, which link Ipopt" OFF)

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
foreach(folder algebra curvature nullspace fullspace linesearch trustregion core model)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(nadir PRIVATE ${sources})
endforeach()

if(NADIR_PROGRAMS)
  add_subdirectory(cli)
  add_subdirectory(problems)
endif()
