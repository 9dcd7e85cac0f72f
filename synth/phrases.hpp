#pragma once

#include "synth/band.hpp"

namespace pitchforge {

/// Composes a passage that fills `scene`, and plays it.
void play_phrase(Texture texture, const SynthesisConfig& config, const Band& band, Scene& scene,
                 Random& random);

/// Kicks, snares, cymbals and clicks, unlabelled, at about `level` against a note.
void play_percussion(Decibels level, Scene& scene, Random& random);

}  // namespace pitchforge
