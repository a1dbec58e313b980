# A project of someone who uses nadir: a program from each .cpp file in this folder.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(NADIR_URL)
  include(FetchContent)
  FetchContent_Declare(nadir GIT_REPOSITORY ${NADIR_URL} GIT_TAG ${NADIR_COMMIT})
  FetchContent_MakeAvailable(nadir)
else()
  find_package(nadir 0.1 REQUIRED)
endif()

file(GLOB sources *.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE nadir::nadir)
endforeach()
