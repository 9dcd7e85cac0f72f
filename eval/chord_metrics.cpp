#include "eval/chord_metrics.hpp"

#include <algorithm>

namespace pitchforge {
namespace {

struct ChordMeasure {
  const char* name;
  std::vector<std::string> qualities;  ///< That it can judge; none for all.
  Degrees compared;
  bool compares_bass = false;
  double right = 0;
  double total = 0;

  void add(const ChordTones& truth, const ChordTones& found, double seconds) {
    const auto is_true = [&](const std::string& quality) {
      return (degrees_of(quality).value_or(0) & compared) == (truth.degrees & compared);
    };
    if (truth.root >= 0 && !qualities.empty() && std::ranges::none_of(qualities, is_true)) return;
    total += seconds;
    if (truth.root == found.root && ((truth.degrees ^ found.degrees) & compared).none() &&
        (!compares_bass || truth.bass == found.bass))
      right += seconds;
  }
};

}  // namespace

std::vector<std::pair<std::string, double>> chord_scores(const std::vector<ChordLabel>& truth,
                                                         const Transcription& found) {
  const std::vector<std::string> sevenths{"maj", "min", "7", "maj7", "min7"};
  std::array<ChordMeasure, 4> measures{{{"chord_root", {}, 0},
                                        {"chord_majmin", {"maj", "min"}, 0xFF},
                                        {"chord_sevenths", sevenths, 0xFFF},
                                        {"chord_sevenths_inv", sevenths, 0xFFF, true}}};
  for (std::size_t i = 0; i < truth.size(); ++i) {
    const std::optional<ChordTones>& tones = truth[i].tones;
    if (!tones) continue;
    const double end = i + 1 < truth.size() ? truth[i + 1].start : truth[i].end;
    const auto add = [&](double from, double to, const std::optional<Chord>& chord) {
      const double seconds = std::min(end, to) - std::max(truth[i].start, from);
      if (seconds <= 0) return;
      for (ChordMeasure& measure : measures)
        measure.add(*tones, parse_harte(label_of(chord)).value_or(ChordTones{}), seconds);
    };
    for (const ChordSpan& span : found.chords)
      add(found.edge_at(span.first_frame), found.edge_at(span.end_frame), span.chord);
    add(found.seconds, end, std::nullopt);
  }
  std::vector<std::pair<std::string, double>> scores;
  for (const ChordMeasure& measure : measures) {
    if (measure.total > 0) scores.emplace_back(measure.name, measure.right / measure.total);
  }
  return scores;
}

}  // namespace pitchforge
