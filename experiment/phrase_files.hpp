#pragma once

#include "experiment/config.hpp"

namespace pitchforge {

/// Writes `count` phrases to listen to and to evaluate on: a .wav, a .f0.txt and a .notes.csv for each.
/// Files that are there already are replaced only with `force`.
void write_phrases(const Config& config, const Path& folder, int count, bool force, int threads);

}  // namespace pitchforge
