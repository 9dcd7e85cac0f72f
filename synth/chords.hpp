#pragma once

#include "synth/band.hpp"

// Chords of the wider timbres, over the whole range of pitch.

namespace pitchforge {

/// MIDI pitches within f0_range: mostly a real chord with a shared tuning offset, else unrelated notes.
[[nodiscard]] std::vector<double> chord_pitches(const SynthesisConfig& config, Random& random);

/// Notes for one window that describes the time `centre`. Most are held then; some start just after it,
/// or are the dying tails of earlier notes. `steady` ones last through the window at similar levels.
[[nodiscard]] std::vector<Note> window_chord(const SynthesisConfig& config, double centre, bool steady,
                                             Random& random);

/// All on one instrument or each on its own; `plain` ones are test tones.
void play_chord(const ChordConfig& config, std::span<const Note> notes, bool plain, const Band& band,
                Scene& scene, Random& random);

}  // namespace pitchforge
