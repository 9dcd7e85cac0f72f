find_package(Protobuf REQUIRED)
find_package(ONNX REQUIRED GLOBAL)

pitchforge_component(runtime PUBLIC pitchforge_model pitchforge_dsp PRIVATE onnx_proto PkgConfig::HIGHWAY)
pitchforge_embed(pitchforge_runtime default_model ${PROJECT_SOURCE_DIR}/models/default.onnx)
