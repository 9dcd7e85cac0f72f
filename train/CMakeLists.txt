# LibTorch's own CMake package asks for CUDA and Python wherever it finds a trace of them, so its
# libraries are looked up directly. CMAKE_PREFIX_PATH may point to an unpacked LibTorch.
find_path(TORCH_INCLUDE torch/csrc/api/include/torch/torch.h REQUIRED)
find_library(TORCH_CPU torch_cpu REQUIRED)
find_library(TORCH_C10 c10 REQUIRED)
find_library(TORCH_CUDA torch_cuda)
find_package(OpenMP REQUIRED COMPONENTS CXX)

add_library(pitchforge_torch INTERFACE)
target_include_directories(pitchforge_torch SYSTEM INTERFACE ${TORCH_INCLUDE} ${TORCH_INCLUDE}/torch/csrc/api/include)
target_link_libraries(pitchforge_torch INTERFACE ${TORCH_CPU} ${TORCH_C10} OpenMP::OpenMP_CXX)
if(TORCH_CUDA)
  # Nothing calls it by name: it registers its kernels as it loads.
  target_link_libraries(pitchforge_torch INTERFACE -Wl,--push-state,--no-as-needed ${TORCH_CUDA} -Wl,--pop-state)
endif()

pitchforge_component(train PUBLIC pitchforge_export pitchforge_torch)
# GCC 14 sees an overflow inside the std::vector<bool> of LibTorch's custom functions, which is not there.
target_compile_options(pitchforge_train PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-array-bounds>)
find_library(GLOO gloo)
if(GLOO)
  target_link_libraries(pitchforge_train PRIVATE ${GLOO})
  target_compile_definitions(pitchforge_train PRIVATE USE_DISTRIBUTED USE_C10D_GLOO)
endif()
if(NOT CMAKE_UNITY_BUILD)
  target_precompile_headers(pitchforge_train PRIVATE torch.hpp)
endif()

add_executable(pitchforge-train program/main.cpp)
target_link_libraries(pitchforge-train PRIVATE pitchforge_options pitchforge_train)
set_target_properties(pitchforge-train PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/pitchforge)
