add_library(nadir_nl STATIC)
nadir_compile_options(nadir_nl)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(nadir_nl PRIVATE ${sources})
# As one file, so that the scanner's small functions are inlined into the loops that call them.
set_target_properties(nadir_nl PROPERTIES
  POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(nadir_nl PRIVATE -fno-semantic-interposition)
target_include_directories(nadir_nl PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(nadir_nl PUBLIC nadir nadir_text PRIVATE fmt::fmt ${CMAKE_DL_LIBS})
# Imported functions take AMPL's types, which funcadd.hpp declares under other names.
if(NADIR_SANITIZE MATCHES undefined AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  target_compile_options(nadir_nl PRIVATE -fno-sanitize=function)
endif()
