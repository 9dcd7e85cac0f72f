#pragma once

#include <memory>
#include <span>

#include "model/weights.hpp"

namespace pitchforge {

/// Turns a window of samples into a confidence and an energy for each pitch bin. Each thread needs its own.
class Engine {
 public:
  virtual ~Engine() = default;

  /// `output` is [bins, 2].
  virtual void run(std::span<const float> window, std::span<float> output) noexcept = 0;
};

/// Our own kernels. Batch norm must have been folded.
[[nodiscard]] std::unique_ptr<Engine> make_native_engine(const Model& model);

}  // namespace pitchforge
