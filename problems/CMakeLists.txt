file(GLOB collection CONFIGURE_DEPENDS hs/*.cpp)
add_library(nadir_problems STATIC
  declare.cpp families.cpp hock_schittkowski.cpp verdict.cpp ${collection})
nadir_compile_options(nadir_problems)
target_include_directories(nadir_problems PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(nadir_problems PUBLIC nadir)
# These files run once, to record formulas: optimising them would only slow the build.
set_source_files_properties(${collection} PROPERTIES COMPILE_OPTIONS -O0)

add_executable(nadir-suite suite_main.cpp)
nadir_compile_options(nadir-suite)
target_link_libraries(nadir-suite PRIVATE nadir_problems fmt::fmt)
