// What a voice is given to say or sing: its rhythm, melody and consonants.

#include <algorithm>
#include <array>

#include "synth/harmony.hpp"
#include "synth/voice.hpp"

namespace pitchforge {
namespace {

using Lead = Syllable::Lead;

/// Chooses how a syllable begins, and moves `time` past the unvoiced gap that this leaves.
Lead begin_syllable(std::span<const double> odds, double& time, Random& random) {
  const auto lead = static_cast<Lead>(random.weighted(odds));
  if (lead == Lead::kFricative || lead == Lead::kPlosive) time += random.uniform(0.04, 0.16);
  if (lead == Lead::kBreath) time += random.uniform(0.2, 0.9);
  return lead;
}

}  // namespace

Utterance sung_syllables(double seconds, Random& random) {
  Utterance utterance{.agility = random.log_uniform(28, 90),
                      .vibrato_cents = random.chance(0.55) ? random.log_uniform(10, 90) : 0,
                      .drift_cents = random.log_uniform(4, 22)};
  const double centre = random.chance(0.9) ? random.uniform(46, 72) : random.uniform(40, 82);
  const double beat = random.log_uniform(0.16, 0.6);
  double midi = centre;
  for (double time = random.uniform(-0.6, 0.5); time < seconds;) {
    const Lead lead = begin_syllable(std::array{3.0, 3.0, 1.7, 1.3, 1.1}, time, random);
    const double length = beat * random.pick(std::array{0.6, 1.0, 1.0, 1.0, 2.0, 3.5});
    midi += melody_step(midi, {centre - 7, centre + 7}, random);
    const double scoop = random.chance(0.6) ? random.normal(1.3) - 0.9 : 0;
    utterance.syllables.push_back(
        {{time, time + length, midi + random.normal(0.2), {random.normal(3.5)}, scoop},
         random.normal(random.chance(0.2) ? 1.2 : 0.25),
         lead});
    time += length;
  }
  return utterance;
}

Utterance spoken_syllables(double seconds, Random& random) {
  Utterance utterance{
      .agility = random.log_uniform(35, 110), .vibrato_cents = 0, .drift_cents = random.log_uniform(8, 35)};
  const double centre = random.uniform(41, 63);
  const double liveliness = random.uniform(1, 3.5);
  double accent = 0;
  for (double time = random.uniform(-0.4, 0.6); time < seconds;) {
    const Lead lead = begin_syllable(std::array{1.3, 3.2, 2.5, 2.5, 0.8}, time, random);
    const double length = random.log_uniform(0.05, 0.28);
    accent = 0.5 * accent + random.normal(liveliness);
    // After an unvoiced consonant the folds are still tense, and start high.
    const double start =
        lead == Lead::kFricative || lead == Lead::kPlosive ? random.normal(1.2) + 1.2 : random.normal(1);
    const double bend = (random.normal(liveliness) - 0.6) * std::sqrt(length / 0.12);
    utterance.syllables.push_back(
        {{time, time + length, std::max(36.0, centre + accent), {random.normal(4)}, start}, bend, lead});
    time += length;
  }
  return utterance;
}

}  // namespace pitchforge
