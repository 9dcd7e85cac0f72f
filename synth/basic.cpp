#include "synth/basic.hpp"

#include <algorithm>

#include "synth/oscillators.hpp"

namespace pitchforge {

std::vector<double> spaced_pitches(const SynthesisConfig& config, int count, Random& random) {
  // Draw from a range that is shorter by all the gaps, then put the gaps back in. Nothing is ever
  // pushed out of range, and every allowed chord is as likely as any other.
  const double gaps = (count - 1) * config.min_interval;
  const Range hertz{config.f0_range.low, config.f0_range.high / Cents{100 * gaps}.ratio()};
  const bool logarithmic = config.f0_distribution == SynthesisConfig::Distribution::kLogUniform;
  std::vector<double> pitches(count);
  for (double& pitch : pitches)
    pitch = midi_of({logarithmic ? random.log_uniform(hertz) : random.uniform(hertz)});
  std::ranges::sort(pitches);
  for (int i = 0; i < count; ++i) pitches[i] += i * config.min_interval;
  return pitches;
}

std::vector<Note> basic_chord(const SynthesisConfig& config, double centre, Random& random) {
  // With this share before the reference sample, a note of 0.1 s fills the window.
  constexpr double kShareBefore = 0.6;
  std::vector<Note> notes;
  for (const double midi : spaced_pitches(config, 1 + random.weighted(config.polyphony_dist), random)) {
    const double onset =
        centre - kShareBefore * config.note_duration + config.onset_spread * random.uniform(-1, 1);
    notes.push_back({onset, onset + config.note_duration, midi});
  }
  return notes;
}

void play_basic(const BasicNoteConfig& config, const Note& note, double stretch, Scene& scene,
                Random& random) {
  const double hertz = frequency_of_midi(note.midi).value;
  std::vector<Partial> partials;
  for (int n = 1; n <= config.partials; ++n) {
    const double ratio = n * (1 + config.inharmonicity * n * n);
    if (2 * ratio * hertz >= scene.sample_rate) break;
    const double strength = random.uniform(config.amplitude);
    const auto amplitude = static_cast<float>(strength / std::pow(n, random.uniform(config.rolloff)));
    partials.push_back({ratio, amplitude, random.uniform()});
  }

  constexpr double kInstant = 1e-6;
  const double attack = kInstant + stretch * random.uniform(config.attack);
  const double decay = kInstant + stretch * random.uniform(config.decay);
  const double sustain = random.uniform(config.sustain);
  const double release = kInstant + stretch * random.uniform(config.release);
  Gesture gesture = scene.gesture(note.onset, note.release + release);
  std::ranges::fill(gesture.hertz, static_cast<float>(hertz));
  const auto ramp = [](double share) { return std::clamp(share, 0.0, 1.0); };
  for (std::size_t block = 0; block < gesture.gain.size(); ++block) {
    const double age = gesture.age + static_cast<double>(block) * scene.block_seconds();
    gesture.gain[block] =
        static_cast<float>(ramp(age / attack) * (1 - (1 - sustain) * ramp((age - attack) / decay)) *
                           (1 - ramp((note.onset + age - note.release) / release)));
  }
  const std::vector<float> sound = render_partials(partials, gesture, scene.sample_rate);
  scene.mix(gesture.first_block, sound);
  scene.label(note, gesture, sound);
}

}  // namespace pitchforge
