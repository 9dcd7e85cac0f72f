# Tests in C++ are found here; those in Python, which compare the built program with independent
# references, are run by scripts/test.
find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp support/*.cpp)
add_executable(pitchforge_tests ${sources})
target_link_libraries(pitchforge_tests PRIVATE
  pitchforge_options pitchforge_export pitchforge_report GTest::gmock_main)
target_compile_definitions(pitchforge_tests PRIVATE PITCHFORGE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(pitchforge_tests PRIVATE -O1)
set_target_properties(pitchforge_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
gtest_discover_tests(pitchforge_tests DISCOVERY_MODE PRE_TEST)
