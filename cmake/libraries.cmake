# NADIR_LIBRARIES: what a program must link beside libnadir.a. The installed package reads this too.
find_package(fmt REQUIRED)
find_package(LAPACK REQUIRED)
find_package(Threads REQUIRED)

set(NADIR_SUITESPARSE umfpack cholmod amd)
set(NADIR_LIBRARIES fmt::fmt)
foreach(nadir_part IN LISTS NADIR_SUITESPARSE)
  find_library(NADIR_LIBRARY_${nadir_part} ${nadir_part} REQUIRED)
  if(NOT TARGET nadir::${nadir_part})
    add_library(nadir::${nadir_part} UNKNOWN IMPORTED)
    set_target_properties(nadir::${nadir_part} PROPERTIES
      IMPORTED_LOCATION ${NADIR_LIBRARY_${nadir_part}})
  endif()
  list(APPEND NADIR_LIBRARIES nadir::${nadir_part})
endforeach()
list(APPEND NADIR_LIBRARIES LAPACK::LAPACK Threads::Threads)
