pitchforge_component(export PUBLIC pitchforge_experiment PRIVATE ONNX::onnx ONNX::onnx_proto)
