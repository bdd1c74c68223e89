cmake_minimum_required(VERSION 3.16)
project(Slot CXX)

find_package(Flexion REQUIRED)

add_executable(slot slot.cpp)
target_link_libraries(slot PRIVATE Flexion::Flexion)
