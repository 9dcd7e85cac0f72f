find_package(Protobuf REQUIRED)
find_package(ONNX REQUIRED GLOBAL)
if(NOT TARGET ONNX::onnx)  # Older versions have no namespace.
  add_library(ONNX::onnx ALIAS onnx)
  add_library(ONNX::onnx_proto ALIAS onnx_proto)
endif()

pitchforge_component(runtime PUBLIC pitchforge_model pitchforge_dsp PRIVATE ONNX::onnx_proto PkgConfig::HIGHWAY)
pitchforge_embed(pitchforge_runtime default_model ${PROJECT_SOURCE_DIR}/models/default.onnx)

find_path(ONNX_RUNTIME_INCLUDE onnxruntime_cxx_api.h PATH_SUFFIXES onnxruntime onnxruntime/core/session)
find_library(ONNX_RUNTIME_LIBRARY onnxruntime)
if(ONNX_RUNTIME_INCLUDE AND ONNX_RUNTIME_LIBRARY)
  message(STATUS "The ort engine uses ${ONNX_RUNTIME_LIBRARY}")
  target_compile_definitions(pitchforge_runtime PUBLIC PITCHFORGE_ONNX_RUNTIME)
  target_include_directories(pitchforge_runtime SYSTEM PRIVATE ${ONNX_RUNTIME_INCLUDE})
  target_link_libraries(pitchforge_runtime PRIVATE ${ONNX_RUNTIME_LIBRARY})
endif()
