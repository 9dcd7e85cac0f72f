#pragma once

#include "experiment/checkpoint.hpp"

namespace pitchforge {

/// A TensorBoard event file with `metrics` as scalars at `step`.
[[nodiscard]] std::string event_file(const Metrics& metrics, std::int64_t step, double wall_time);

}  // namespace pitchforge
