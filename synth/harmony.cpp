#include "synth/harmony.hpp"

#include <algorithm>
#include <array>

namespace pitchforge {
namespace {

bool belongs(const Harmony& harmony, int midi) {
  return std::ranges::count(harmony, (midi % 12 + 12) % 12) > 0;
}

}  // namespace

Harmony random_harmony(Random& random) {
  static const std::vector<Harmony> kChords{
      {0, 4, 7},        {0, 3, 7},        {0, 4, 7, 10},    {0, 4, 7, 11}, {0, 3, 7, 10},
      {0, 3, 6},        {0, 4, 8},        {0, 5, 7},        {0, 3, 6, 10}, {0, 3, 6, 9},
      {0, 4, 7, 10, 2}, {0, 3, 7, 10, 2}, {0, 4, 7, 11, 2}, {0, 7}};
  constexpr std::array<double, 14> kOdds{9, 7, 3, 2, 2.5, 1, 0.5, 1.5, 1, 0.5, 1, 0.7, 0.7, 1};
  Harmony harmony = kChords[random.weighted(kOdds)];
  const int root = random.integer(0, 11);
  for (int& pitch_class : harmony) pitch_class = (pitch_class + root) % 12;
  return harmony;
}

int nearest_in(const Harmony& harmony, double midi) {
  const auto centre = static_cast<int>(std::lround(midi));
  for (int distance = 0;; ++distance) {
    if (belongs(harmony, centre - distance)) return centre - distance;
    if (belongs(harmony, centre + distance)) return centre + distance;
  }
}

std::vector<int> voice_chord(const Harmony& harmony, double bass, int count, Random& random) {
  std::vector<int> notes{nearest_in(random.chance(0.6) ? Harmony{harmony[0]} : harmony, bass)};
  const double skip_odds = random.chance(0.4) ? 0 : random.uniform(0.2, 0.55);
  for (int midi = notes[0] + 1; std::ssize(notes) < count; ++midi) {
    if (belongs(harmony, midi) && !random.chance(skip_odds)) notes.push_back(midi);
  }
  return notes;
}

int melody_step(double midi, Range range, Random& random) {
  constexpr std::array<double, 13> kOddsBySize{2, 4, 7, 2, 1.5, 1.5, 0.3, 1, 0.3, 0.4, 0.2, 0.1, 0.6};
  const int size = random.weighted(kOddsBySize);
  const bool up = midi - size < range.low || (midi + size <= range.high && random.chance(0.5));
  return up ? size : -size;
}

}  // namespace pitchforge
