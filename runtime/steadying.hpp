#pragma once

#include "runtime/tracker_features.hpp"

namespace pitchforge {

/// The frequency of `peak`, a candidate of `frame`, with what the frames around it add.
///
/// One window cannot place a low note exactly in noise or in a chord, but its errors change from window to
/// window. So an uncertain frequency is averaged with its neighbours, and a certain one stays as it is.
/// Neighbours count in pairs, one on each side, so that a glide is not delayed.
[[nodiscard]] Hertz steady_frequency(const History& history, std::int64_t frame, const Peak& peak) noexcept;

}  // namespace pitchforge
