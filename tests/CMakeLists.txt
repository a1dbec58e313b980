find_package(doctest REQUIRED)
find_package(Threads REQUIRED)

add_library(nadir_test_main OBJECT main.cpp)
nadir_compile_options(nadir_test_main)
target_include_directories(nadir_test_main PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(nadir_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  NADIR_MODELS="${CMAKE_CURRENT_SOURCE_DIR}/cli/models")
target_link_libraries(nadir_test_main PUBLIC doctest::doctest nadir nadir_headers fmt::fmt
  LAPACK::LAPACK Threads::Threads)

# A doctest program from the files of the given folders.
function(nadir_add_tests name)
  add_executable(${name})
  nadir_compile_options(${name})
  nadir_add_folders(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE nadir_test_main)
  # The tests spend their time in the library. Optimising them fully takes longer than they run.
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

nadir_add_tests(nadir-tests
  algebra curvature nullspace fullspace linesearch trustregion activeset leastsquares core problems)
nadir_add_folders(nadir-tests model)
find_library(NADIR_LIBRARY_suitesparseconfig suitesparseconfig REQUIRED)
target_link_libraries(nadir-tests PRIVATE nadir_problems ${NADIR_LIBRARY_suitesparseconfig})

nadir_add_tests(nadir-nl-tests nl)
target_link_libraries(nadir-nl-tests PRIVATE nadir_nl)

add_executable(nadir-evaluate nl/programs/evaluate.cpp)
nadir_compile_options(nadir-evaluate)
target_link_libraries(nadir-evaluate PRIVATE nadir_nl fmt::fmt)

# libFuzzer comes with Clang. Other builds have the file as an object, so that the linters see it.
if(NADIR_SANITIZE MATCHES address AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  add_executable(nadir-fuzz nl/programs/fuzz.cpp)
  target_compile_options(nadir_nl PRIVATE -fsanitize=fuzzer-no-link)
  target_link_options(nadir-fuzz PRIVATE -fsanitize=fuzzer)
else()
  add_library(nadir-fuzz OBJECT EXCLUDE_FROM_ALL nl/programs/fuzz.cpp)
endif()
nadir_compile_options(nadir-fuzz)
target_link_libraries(nadir-fuzz PRIVATE nadir_nl)

nadir_add_tests(nadir-c-tests c)
target_link_libraries(nadir-c-tests PRIVATE nadir_ipopt)

# <nadir/tnlp.hpp>, on the headers of the system's Ipopt and against its answers.
find_package(PkgConfig REQUIRED)
pkg_check_modules(system_ipopt REQUIRED QUIET IMPORTED_TARGET ipopt)
nadir_add_tests(nadir-tnlp-tests tnlp)
target_link_libraries(nadir-tnlp-tests PRIVATE PkgConfig::system_ipopt)

# What the executable's tests load through AMPLFUNC. It is built on AMPL's own header.
find_path(NADIR_ASL_INCLUDE funcadd.h PATH_SUFFIXES ampl-netlib-solvers asl REQUIRED)
add_library(nadir_imported MODULE cli/models/imported.cpp)
nadir_compile_options(nadir_imported)
target_include_directories(nadir_imported SYSTEM PRIVATE ${NADIR_ASL_INCLUDE})
target_include_directories(nadir_imported PRIVATE ${PROJECT_SOURCE_DIR})

# The program of each release, which sees the public headers alone.
file(GLOB programs CONFIGURE_DEPENDS releases/*/program.cpp)
foreach(program IN LISTS programs)
  string(REGEX REPLACE ".*/(.*)/program.cpp" "release-\\1" name ${program})
  add_executable(${name} ${program})
  nadir_compile_options(${name})
  target_link_libraries(${name} PRIVATE nadir::nadir)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# Built outside the checkout by consumer/test_packages.py, and here so that the linters see it.
add_library(nadir_consumer OBJECT EXCLUDE_FROM_ALL consumer/main.cpp)
target_link_libraries(nadir_consumer PRIVATE nadir)
set_target_properties(nadir_consumer PROPERTIES CXX_EXTENSIONS OFF)

# These replace malloc, as the sanitizers do.
if(NOT NADIR_SANITIZE)
  nadir_add_tests(nadir-allocation-tests allocation)
  target_link_libraries(nadir-allocation-tests PRIVATE nadir_problems)
endif()

# Only the files with a test of threads, since the rest would show that sanitizer nothing.
if(NADIR_SANITIZE STREQUAL thread)
  file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp)
  set(threaded "")
  foreach(source IN LISTS sources)
    file(STRINGS ${source} cases REGEX "TEST_CASE.*thread")
    if(cases)
      list(APPEND threaded ${source})
    endif()
  endforeach()
  add_executable(nadir-thread-tests algebra/reference.cpp ${threaded})
  nadir_compile_options(nadir-thread-tests)
  target_link_libraries(nadir-thread-tests PRIVATE nadir_test_main nadir_problems nadir_nl)
endif()
