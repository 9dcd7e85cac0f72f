#pragma once

// The parts of LibTorch that training uses; <torch/torch.h> takes twice as long to compile.
#include <ATen/ATen.h>
#include <ATen/Parallel.h>
#include <torch/csrc/autograd/autograd.h>
#include <torch/csrc/autograd/custom_function.h>

#include <map>
#include <nlohmann/json.hpp>
#include <span>
#include <string>

namespace pitchforge {

using Tensors = std::map<std::string, at::Tensor>;

/// Of a contiguous float tensor on the CPU.
[[nodiscard]] inline std::span<float> values_of(const at::Tensor& tensor) {
  return {tensor.data_ptr<float>(), static_cast<std::size_t>(tensor.numel())};
}

}  // namespace pitchforge
