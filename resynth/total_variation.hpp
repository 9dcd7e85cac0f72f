#pragma once

#include <span>
#include <vector>

namespace pitchforge {

/// The x that minimises `0.5 * sum (x[t] - target[t])^2 + weight * sum |x[t+1] - x[t]|` with
/// `0 <= x[t] <= ceiling[t]`. Exact, in linear time.
[[nodiscard]] std::vector<double> bounded_total_variation(std::span<const double> target,
                                                          std::span<const double> ceiling, double weight);

}  // namespace pitchforge
