#include "eval/chord_metrics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/text.hpp"
#include "music/note_list.hpp"

namespace pitchforge {
namespace {

using Degrees = std::bitset<kPitchClasses>;

/// What lies over the octave is left out, so an extended chord has the notes of its seventh chord.
std::optional<Degrees> degrees_of(const std::string& quality) {
  static const std::map<std::string, Degrees> kKnown = [] {
    std::map<std::string, Degrees> known;
    const auto add = [&](std::string_view name, std::span<const int> intervals) {
      for (const int interval : intervals) known[std::string(name)].set(interval);
    };
    for (const ChordQuality& ours : kQualities) add(ours.name, ours.intervals());
    const std::map<std::string_view, std::vector<int>> others{{"1", {0}},
                                                              {"5", {0, 7}},
                                                              {"maj6", {0, 4, 7, 9}},
                                                              {"min6", {0, 3, 7, 9}},
                                                              {"dim7", {0, 3, 6, 9}},
                                                              {"minmaj7", {0, 3, 7, 11}},
                                                              {"aug7", {0, 4, 8, 10}}};
    for (const auto& [name, intervals] : others) add(name, intervals);
    for (const std::string family : {"", "maj", "min"}) {
      for (const char* extension : {"9", "11", "13"}) known[family + extension] = known[family + "7"];
    }
    return known;
  }();
  const auto found = kKnown.find(quality);
  return found == kKnown.end() ? std::nullopt : std::optional(found->second);
}

/// "b7" is 10 semitones.
std::optional<int> semitones_of(std::string_view degree) {
  constexpr std::array kScale{0, 2, 4, 5, 7, 9, 11, 12, 14, 16, 17, 19, 21};
  const std::string_view signs = degree.substr(0, degree.find_first_not_of("#b"));
  const double step = parse_number(degree.substr(signs.size())).value_or(0);
  if (step < 1 || step > kScale.size() || step != std::floor(step)) return std::nullopt;
  return static_cast<int>(kScale[static_cast<int>(step) - 1] + std::ranges::count(signs, '#') -
                          std::ranges::count(signs, 'b'));
}

/// Applies a list such as "*3,b7".
bool change_degrees(std::string_view list, Degrees& degrees) {
  for (const std::string_view item : split(list, ',')) {
    const bool omitted = item.starts_with('*');
    const std::optional<int> semitones = semitones_of(item.substr(omitted ? 1 : 0));
    if (!semitones) return false;
    if (*semitones < kPitchClasses) degrees[pitch_class(*semitones)] = !omitted;
  }
  return true;
}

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

std::optional<ChordTones> parse_harte(std::string_view label) {
  const std::string lower = lower_case(label);
  if (lower == "n") return ChordTones{};
  std::string_view rest = lower;
  const auto take_until = [&](const char* signs) {
    const std::string_view part = rest.substr(0, rest.find_first_of(signs));
    rest.remove_prefix(part.size());
    return part;
  };
  const auto skip = [&](char sign) { return rest.starts_with(sign) && (rest.remove_prefix(1), true); };
  const std::optional<int> root = parse_note_name(std::string(take_until(":/")) + "4");
  const std::string quality(skip(':') ? take_until("(/") : "maj");
  std::optional<Degrees> degrees = degrees_of(quality.empty() && rest.starts_with('(') ? "1" : quality);
  if (!root || !degrees || (skip('(') && !(change_degrees(take_until(")"), *degrees) && skip(')'))))
    return std::nullopt;
  const std::optional<int> bass = skip('/') ? semitones_of(take_until("")) : 0;
  if (!bass || !rest.empty()) return std::nullopt;
  return ChordTones{pitch_class(*root), degrees->set(pitch_class(*bass)), pitch_class(*bass)};
}

std::vector<ChordLabel> parse_chord_labels(Table table) {
  table.split_header();
  std::vector<ChordLabel> labels;
  for (const Table::Row& row : table.rows) {
    ChordLabel label{table.number(row, 0, "start"), table.number(row, 1, "end")};
    if (label.start < 0 || label.end < label.start || (!labels.empty() && label.start < labels.back().start))
      table.reject(row, "times must be positive, and rise");
    if (row.cells.size() < 3) table.reject(row, "the chord is missing");
    label.tones = parse_harte(row.cells[2]);
    if (!label.tones && lower_case(row.cells[2]) != "x") {
      table.reject(row, fmt::format("'{}' is not a Harte chord label, such as A:min7/b3, or N",
                                    row.cells[2].substr(0, 40)));
    }
    labels.push_back(label);
  }
  return labels;
}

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
