#include "synth/room.hpp"

#include <algorithm>

#include "synth/scene.hpp"
#include "synth/spectral.hpp"

namespace pitchforge {

std::vector<float> impulse_response(const Room& room, int sample_rate, int most_samples, Random& random) {
  constexpr int kReflections = 6;
  constexpr double kEarlyShare = 0.25;
  const int length = std::clamp(static_cast<int>(room.rt60 * sample_rate), kBlock, most_samples);
  const double reverberant = 1 / room.direct.power();
  const double fall = Decibels{-60 / (room.rt60 * sample_rate)}.amplitude();  // From one sample to the next.
  const double block_fall = std::pow(fall, kBlock);

  // Two-tap smoothing that grows along the tail dulls it, and leaves its bass at the chosen decay.
  const std::vector<float> noise = white_noise(length + 1, random);
  std::vector<float> impulse(length);
  double gain = std::sqrt((1 - kEarlyShare) * reverberant * (1 - fall * fall));
  for (int start = 0; start < length; start += kBlock, gain *= block_fall) {
    const double dullness = 0.5 * std::min(1.0, 3 * start / (room.rt60 * sample_rate));
    const auto own = static_cast<float>(gain * (1 - dullness));
    const auto next = static_cast<float>(gain * dullness);
    for (int i = start; i < std::min(length, start + kBlock); ++i)
      impulse[i] = own * noise[i] + next * noise[i + 1];
  }
  std::fill_n(impulse.begin(), std::min(length, static_cast<int>(random.uniform(0.001, 0.01) * sample_rate)),
              0);
  for (int i = 0; i < kReflections; ++i) {
    const auto delay = static_cast<int>(random.uniform(0.002, std::min(0.04, 0.2 * room.rt60)) * sample_rate);
    if (delay < length)
      impulse[delay] +=
          static_cast<float>(random.normal(std::sqrt(kEarlyShare * reverberant / kReflections)));
  }
  impulse[0] = 1;
  return impulse;
}

}  // namespace pitchforge
