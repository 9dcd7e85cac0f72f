#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "core/table.hpp"
#include "music/transcription.hpp"

namespace pitchforge {

/// Any Harte label, as the notes within an octave that it stands for.
struct ChordTones {
  int root = -1;                       ///< -1 for no chord.
  std::bitset<kPitchClasses> degrees;  ///< Above the root.
  int bass = -1;

  bool operator==(const ChordTones&) const = default;
};
[[nodiscard]] std::optional<ChordTones> parse_harte(std::string_view label);

struct ChordLabel {
  double start;
  double end;
  std::optional<ChordTones> tones;  ///< None for "X", which marks time to ignore.
};
/// Rows of start, end and label.
[[nodiscard]] std::vector<ChordLabel> parse_chord_labels(Table table);

/// Shares of time, by name, as mir_eval's root, majmin, sevenths and sevenths_inv. One that no label can be
/// judged by is left out.
[[nodiscard]] std::vector<std::pair<std::string, double>> chord_scores(const std::vector<ChordLabel>& truth,
                                                                       const Transcription& found);

}  // namespace pitchforge
