#pragma once

#include <span>
#include <vector>

#include "synth/scene.hpp"

namespace pitchforge {

/// A sine that follows a gesture's pitch. At age t its amplitude is `amplitude * exp(-decay * t)`; a pair
/// of opposite sign makes one that swells, and a pair at nearly the same ratio one that beats.
struct Partial {
  double ratio;
  float amplitude;
  double phase;  ///< In cycles, at the gesture's first sample.
  float decay = 0;
};

/// The sum of `partials` under the gesture's gain. A partial is silent while it is at or above Nyquist.
[[nodiscard]] std::vector<float> render_partials(std::span<const Partial> partials, const Gesture& gesture,
                                                 int sample_rate);

}  // namespace pitchforge
