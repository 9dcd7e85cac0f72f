#pragma once

#include <vector>

#include "synth/config.hpp"
#include "synth/scene.hpp"

// The simplest recipe: steady notes at random pitches, each partial with a random phase.

namespace pitchforge {

/// `count` MIDI pitches within f0_range, rising, and at least min_interval apart.
[[nodiscard]] std::vector<double> spaced_pitches(const SynthesisConfig& config, int count, Random& random);

/// Notes that sound around the time `centre`.
[[nodiscard]] std::vector<Note> basic_chord(const SynthesisConfig& config, double centre, Random& random);

/// The envelope's times are multiplied by `stretch`.
void play_basic(const BasicNoteConfig& config, const Note& note, double stretch, Scene& scene,
                Random& random);

}  // namespace pitchforge
