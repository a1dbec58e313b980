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
  algebra curvature nullspace fullspace linesearch trustregion core model problems)

nadir_add_tests(nadir-cli-tests cli)
target_link_libraries(nadir-cli-tests PRIVATE nadir_cli)

# These replace malloc, as the sanitizers do.
if(NOT NADIR_SANITIZE)
  nadir_add_tests(nadir-allocation-tests allocation)
endif()
