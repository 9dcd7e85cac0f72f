// Feeds a C major chord to a detector in blocks, as an audio callback would, and prints what it hears.

#include <cmath>
#include <cstdio>
#include <numbers>
#include <pitchforge/detector.hpp>

int main() {
  constexpr double kRate = 48000;
  pitchforge::Detector detector({.sample_rate = kRate, .hop = 4410});
  std::array<float, 480> block{};
  for (int sample = 0; sample < kRate / 2;) {
    for (float& value : block) {
      const double turns = 2 * std::numbers::pi * sample++ / kRate;
      value = 0;
      for (const double hertz : {261.6, 329.6, 392.0}) {
        for (int n = 1; n <= 6; ++n) value += static_cast<float>(0.1 / n * std::sin(n * hertz * turns));
      }
    }
    detector.process(block, [](const pitchforge::Frame& frame) {
      std::printf("%.2f s:", frame.time);
      for (const pitchforge::Pitch& pitch : frame.pitches()) std::printf("  %.1f Hz", pitch.frequency);
      std::printf("\n");
    });
  }
}
