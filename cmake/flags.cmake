# Flags for this project's own targets. None of them reaches a consumer.
option(NADIR_NATIVE "Compile for the instruction set of this machine" OFF)
option(NADIR_WERROR "Treat warnings as errors" OFF)
option(NADIR_UNITY "Compile many files as one: quicker to build and to run, slower to edit" ON)
set(NADIR_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

if(NADIR_SANITIZE)
  add_compile_options(-fsanitize=${NADIR_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${NADIR_SANITIZE})
endif()

function(nadir_compile_options target)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  if(NADIR_UNITY)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
    $<$<BOOL:${NADIR_WERROR}>:-Werror>
    $<$<BOOL:${NADIR_NATIVE}>:-march=native>
    # Unoptimised Eigen is far too slow for a parent project that merely names no build type.
    "$<$<CONFIG:>:-O2;-DNDEBUG>")
endfunction()

# Adds every .cpp file of the given folders. A unity build compiles them all as one file, so that
# Eigen's templates are instantiated once: names local to a file must be unique among them.
function(nadir_add_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${ARGV1})
  endforeach()
endfunction()
