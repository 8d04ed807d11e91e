# A user's project, which sees only the installed package.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

find_package(mullion REQUIRED)

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE mullion::engine mullion::io)
