find_package(doctest REQUIRED)
find_package(Threads REQUIRED)

add_library(nadir_test_main OBJECT main.cpp)
nadir_compile_options(nadir_test_main)
target_include_directories(nadir_test_main PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(nadir_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_link_libraries(nadir_test_main PUBLIC doctest::doctest nadir nadir_headers fmt::fmt
  LAPACK::LAPACK Threads::Threads $<TARGET_NAME_IF_EXISTS:nadir_problems>)

# A doctest program from the files of the given folders.
function(nadir_add_tests name)
  add_executable(${name})
  nadir_compile_options(${name})
  nadir_add_folders(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE nadir_test_main)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

nadir_add_tests(nadir-tests
  algebra curvature nullspace fullspace linesearch trustregion core problems)
nadir_add_folders(nadir-tests model)

nadir_add_tests(nadir-nl-tests nl)
target_link_libraries(nadir-nl-tests PRIVATE nadir_nl)
target_compile_definitions(nadir-nl-tests PRIVATE NADIR_MODELS="${CMAKE_CURRENT_SOURCE_DIR}/cli/models")

# What the executable's tests load through AMPLFUNC. It is built on AMPL's own header.
find_path(NADIR_ASL_INCLUDE funcadd.h PATH_SUFFIXES ampl-netlib-solvers asl REQUIRED)
add_library(nadir_imported MODULE cli/models/imported.cpp)
nadir_compile_options(nadir_imported)
target_include_directories(nadir_imported SYSTEM PRIVATE ${NADIR_ASL_INCLUDE})

# Built outside the checkout by consumer/test_packages.py, and here so that the linters see it.
add_library(nadir_consumer OBJECT EXCLUDE_FROM_ALL consumer/main.cpp)
target_link_libraries(nadir_consumer PRIVATE nadir)
set_target_properties(nadir_consumer PROPERTIES CXX_EXTENSIONS OFF)

# These replace malloc, as the sanitizers do.
if(NOT NADIR_SANITIZE)
  nadir_add_tests(nadir-allocation-tests allocation)
endif()

# Only the files with a test of threads, since the rest would show that sanitizer nothing.
if(NADIR_SANITIZE STREQUAL thread)
  get_target_property(sources nadir-tests SOURCES)
  set(threaded "")
  foreach(source IN LISTS sources)
    file(STRINGS ${source} cases REGEX "TEST_CASE.*thread")
    if(cases)
      list(APPEND threaded ${source})
    endif()
  endforeach()
  add_executable(nadir-thread-tests ${threaded})
  nadir_compile_options(nadir-thread-tests)
  target_link_libraries(nadir-thread-tests PRIVATE nadir_test_main)
endif()
