#pragma once

#include <span>
#include <vector>

#include "synth/config.hpp"
#include "synth/scene.hpp"

namespace pitchforge {

/// What happens to a sound between the score and the file. Any thread may use it.
class Augmenter {
 public:
  /// How the microphone was placed.
  struct Setting {
    Range snr_db;
    double room_probability;
    Decibels closeness{0};  ///< Added to the direct sound.
  };

  Augmenter(const AugmentationConfig& config, int sample_rate);

  /// Changes the speed, as a tape would, about the time `centre`; then the pitch; then the time. This is
  /// done to notes that are yet to be played, so their labels follow exactly. No note leaves `hertz`.
  /// Returns the factor by which times were stretched.
  double warp(std::span<Note> notes, double centre, Range hertz, Random& random) const;

  /// Room, noise, filters and level.
  void record(Scene& scene, const Setting& setting, Random& random) const;

  /// Of unit power.
  [[nodiscard]] std::vector<float> noise(std::size_t length, Random& random) const;

 private:
  void colour(Scene& scene, Random& random) const;

  AugmentationConfig config_;
  int sample_rate_;
  std::vector<std::vector<float>> ambience_;  ///< The user's recordings.
};

}  // namespace pitchforge
