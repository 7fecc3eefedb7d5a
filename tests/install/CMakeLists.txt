# A user's project, which test_install.sh builds against an installation: once more for each of PARTS.
cmake_minimum_required(VERSION 3.13)
project(triangle C)

find_package(limn 1.0 REQUIRED)
add_executable(triangle first_triangle.c)
target_link_libraries(triangle PRIVATE limn::limn)

find_package(limn REQUIRED COMPONENTS ${PARTS})
foreach(part IN LISTS PARTS)
  add_executable(triangle-${part} first_triangle.c)
  target_link_libraries(triangle-${part} PRIVATE limn::${part})
endforeach()
