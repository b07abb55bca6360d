cmake_minimum_required(VERSION 3.13)
project(sparsepack_examples LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 11)

find_package(sparsepack 1.0 REQUIRED)
add_executable(slicer_host slicer_host.cpp)
target_link_libraries(slicer_host PRIVATE sparsepack::sparsepack)

add_executable(hollow_file hollow_file.c)
target_link_libraries(hollow_file PRIVATE sparsepack::io)

add_executable(hollow_file_static hollow_file.c)
target_link_libraries(hollow_file_static PRIVATE sparsepack::io_static)
