#pragma once

#include <span>

#include "synth/dataset.hpp"

namespace pitchforge {

/// Writes what a network should answer for `notes`: a Gaussian of peak 1 and deviation `width` around each
/// fundamental, and under it that note's energy share. Where two overlap, the nearer note has the bin.
void render_targets(std::span<const NoteLabel> notes, const PitchGrid& grid, Cents width,
                    std::span<float> confidence, std::span<float> energy) noexcept;

/// The way back: the peaks of `confidence` that reach one half, the strongest note first.
[[nodiscard]] std::vector<NoteLabel> notes_from_targets(std::span<const float> confidence,
                                                        std::span<const float> energy, const PitchGrid& grid);

}  // namespace pitchforge
