#include "synth/voice.hpp"

#include <algorithm>
#include <array>

#include "synth/oscillators.hpp"
#include "synth/spectral.hpp"

namespace pitchforge {
namespace {

using Lead = Syllable::Lead;
using Formants = std::array<double, 5>;  // Hz.

/// What stays the same for one speaker.
struct Throat {
  double size;          ///< Multiplies the formants: about 1 for a man, 1.3 for a child.
  double damping;       ///< Multiplies their bandwidths.
  Hertz softness;       ///< Above this the glottal pulse falls by 6 dB an octave more.
  Decibels openness;    ///< What a breathy voice adds to its fundamental.
  double jitter_cents;  ///< From one period to the next.
  double shimmer;
  double aspiration;
  double growl;  ///< The amplitude of partials halfway between the true ones.
};

Throat random_throat(Random& random) {
  return {random.uniform(0.88, 1.3),       random.log_uniform(0.7, 2.2),
          {random.log_uniform(350, 5000)}, {random.uniform(-5, 9)},
          random.log_uniform(2, 22),       random.log_uniform(0.01, 0.14),
          random.log_uniform(0.002, 0.06), random.chance(0.08) ? random.log_uniform(0.02, 0.15) : 0};
}

Formants random_vowel(const Throat& throat, Random& random) {
  const double first = random.uniform(260, 820);
  const double second = random.uniform(std::max(750.0, first + 250), 2600 - first);
  Formants formants{first, second, random.uniform(2350, 3050), random.uniform(3300, 3800),
                    random.uniform(4200, 4900)};
  for (double& formant : formants) formant *= throat.size;
  return formants;
}

/// The pulses of the vocal folds, as the lips radiate them, with breath noise; of about unit power.
std::vector<float> glottal_source(const Throat& throat, const Gesture& gesture, int sample_rate,
                                  Random& random) {
  const double pitch = gesture.hertz[gesture.blocks() / 2];
  std::vector<Partial> partials;
  for (int n = 1; n <= 70 && n * pitch < 7000; ++n) {
    const Decibels level{roll_off({n * pitch}, {std::max(throat.softness.value, pitch)}, 6) +
                         random.normal(1.5) + throat.openness.value / (n * n)};
    const auto amplitude = static_cast<float>(level.amplitude() / n);
    partials.push_back(
        {static_cast<double>(n), amplitude, random.normal(0.03)});  // Aligned phases make a pulse.
    if (throat.growl > 0 && n < 12)
      partials.push_back({n + 0.5, amplitude * static_cast<float>(throat.growl), random.uniform()});
  }
  std::vector<float> sound = render_partials(partials, gesture, sample_rate);
  std::vector<float> breath = white_noise(sound.size(), random);
  apply_gain(gesture.gain, breath);
  for (std::size_t i = 0; i < sound.size(); ++i)
    sound[i] += static_cast<float>(throat.aspiration) * breath[i];
  return sound;
}

/// Two-pole resonators in series, each of unit gain at 0 Hz, which move from block to block.
void resonate(std::span<const Formants> course, std::size_t count, const Throat& throat, int sample_rate,
              std::span<float> sound) {
  std::array<double, 5> last{}, before_last{}, feedback{}, pole_squared{};
  for (std::size_t block = 0; block < course.size(); ++block) {
    for (std::size_t k = 0; k < count; ++k) {
      const double frequency = std::min(course[block][k], 0.45 * sample_rate);
      const double pole = 1 - std::numbers::pi * throat.damping * (55 + 0.04 * frequency) / sample_rate;
      feedback[k] = 2 * pole * std::cos(2 * std::numbers::pi * frequency / sample_rate);
      pole_squared[k] = pole * pole;
    }
    for (float& sample : sound.subspan(block * kBlock, kBlock)) {
      double value = sample;
      for (std::size_t k = 0; k < count; ++k) {
        value = (1 - feedback[k] + pole_squared[k]) * value + feedback[k] * last[k] -
                pole_squared[k] * before_last[k];
        before_last[k] = std::exchange(last[k], value);
      }
      sample = static_cast<float>(value);
    }
  }
}

/// Speaks syllables that follow each other without a gap, in one breath of voicing.
void voice_run(std::span<const Syllable> run, const Utterance& utterance, const Throat& throat, Scene& scene,
               Random& random) {
  const double onset = run.front().note.onset;
  const double release = run.back().note.release;
  const double attack = random.log_uniform(0.01, 0.05);
  const double fade = std::min(random.log_uniform(0.015, 0.15), 0.6 * (release - onset));
  Gesture gesture = scene.gesture(onset - 0.1 * attack, release + 0.35 * fade);
  if (gesture.blocks() == 0) return;

  const double step = scene.block_seconds();
  const double vibrato_rate = random.uniform(4.5, 7);
  const double final_fall = random.chance(0.6) ? random.normal(1.3) - 0.5 : 0;
  const double pitch_damping = random.uniform(0.55, 1);
  double midi = run.front().note.midi + run.front().note.slide;
  double midi_speed = 0;
  const double period_rate = std::min(150.0, frequency_of_midi(midi).value / 2);
  Wander drift(9, step, random), jitter(period_rate, step, random), shimmer(period_rate, step, random),
      swell(5, step, random);

  std::vector<Formants> course;
  Formants vowel = random_vowel(throat, random);
  Formants mouth = random_vowel(throat, random);
  // Voicing often begins behind closed lips, well before the vowel.
  double closure = random.chance(0.45) ? std::min(random.uniform(0.03, 0.11), 0.4 * (release - onset)) : 0;
  double closure_db = random.uniform(5, 24);
  double level = run.front().note.level.value - (closure > 0 ? closure_db : 0);
  std::size_t index = 0;
  for (int block = 0; block <= gesture.blocks(); ++block) {
    const double time = (gesture.first_block + block) * step;
    while (index + 1 < run.size() && time >= run[index + 1].note.onset) {
      const bool closes = run[++index].lead == Lead::kVoiced;
      if (closes || random.chance(0.5)) vowel = random_vowel(throat, random);
      closure = closes ? random.uniform(0.03, 0.09) : 0;
      closure_db = random.uniform(3, 20);
    }
    const Syllable& syllable = run[index];
    const double age = time - syllable.note.onset;
    const bool closed = closure > 0 && age < closure;
    const double ending = std::clamp((time - release) / fade + 0.65, 0.0, 1.0);

    // The pitch follows its target as a mass on a spring does: it takes time, and may overshoot.
    const double target = syllable.note.midi +
                          syllable.bend * (age / (syllable.note.release - syllable.note.onset) - 0.5) +
                          final_fall * ending - (closed ? closure_db / 20 : 0);
    midi_speed +=
        step * utterance.agility * (utterance.agility * (target - midi) - 2 * pitch_damping * midi_speed);
    midi += step * midi_speed;
    level += (syllable.note.level.value - (closed ? closure_db : 0) - level) * std::min(1.0, step / 0.012);
    for (std::size_t k = 0; k < mouth.size(); ++k) {
      mouth[k] +=
          ((closed && k == 0 ? 230 : vowel[k]) - mouth[k]) * std::min(1.0, step / (closed ? 0.01 : 0.025));
    }

    const double rise = std::clamp((time - onset) / attack + 0.1, 0.0, 1.0);
    const Decibels loudness{level + 1.5 * swell.next()};
    gesture.gain[block] = static_cast<float>(loudness.amplitude() * rise * (1 - ending) * (1 - ending) *
                                             (1 + throat.shimmer * shimmer.next()));
    if (block == gesture.blocks()) break;
    const double vibrato =
        std::clamp(age / 0.3 - 0.3, 0.0, 1.0) * std::sin(2 * std::numbers::pi * vibrato_rate * time);
    gesture.hertz[block] = static_cast<float>(
        frequency_of_midi(midi +
                          (utterance.vibrato_cents * vibrato + utterance.drift_cents * drift.next()) / 100)
            .value);
    course.push_back(mouth);
  }

  // Labels follow the course of the pitch, not each period's error; that is largest where voicing is weak.
  Gesture rough = gesture;
  const float loudest = std::ranges::max(gesture.gain) + 1e-9F;
  for (int block = 0; block < rough.blocks(); ++block) {
    const double weakness = 1 - gesture.gain[block] / loudest;
    rough.hertz[block] *= static_cast<float>(
        Cents{throat.jitter_cents * (1 + 2 * std::pow(weakness, 4)) * jitter.next()}.ratio());
  }
  std::vector<float> sound = glottal_source(throat, rough, scene.sample_rate, random);
  const float source_power = mean_power(sound);
  resonate(course, mouth.size(), throat, scene.sample_rate, sound);
  scale(sound, std::sqrt(source_power / (mean_power(sound) + 1e-20)));
  scene.mix(gesture.first_block, sound);
  for (const Syllable& syllable : run) scene.label(syllable.note, gesture, sound);
}

/// The noise that leads into a syllable, in the `gap` before it.
void unvoiced_lead(const Syllable& syllable, double gap, const Throat& throat, Scene& scene, Random& random) {
  const bool breath = syllable.lead == Lead::kBreath;
  const double length = syllable.lead == Lead::kPlosive ? std::min(gap, random.uniform(0.01, 0.06))
                                                        : gap * random.uniform(breath ? 0.3 : 0.8, 1);
  Gesture gesture = scene.gesture(syllable.note.onset - length, syllable.note.onset + 0.01);
  if (gesture.blocks() == 0) return;
  const Decibels level{breath ? random.uniform(-45, -18) : random.uniform(-28, -4)};
  for (int block = 0; block <= gesture.blocks(); ++block) {
    const double share =
        std::clamp((gesture.age + block * scene.block_seconds()) / (length + 0.01), 0.0, 1.0);
    const double shape =
        syllable.lead == Lead::kPlosive ? std::exp(-3 * share) : std::sqrt(std::sin(3.14 * share));
    gesture.gain[block] = static_cast<float>(level.amplitude() * shape);
  }
  // Breath and aspiration pass through the open mouth, and have its formants without any pitch.
  const bool whispered = breath || random.chance(0.35);
  const Bump hiss{
      {whispered ? 1500 : random.log_uniform(2000, 9000)}, whispered ? 3 : random.uniform(0.5, 1.5), {30}};
  std::vector<float> noise = shaped_noise(
      gesture.blocks() * kBlock, scene.sample_rate,
      [&](Hertz frequency) { return Decibels{hiss.decibels_at(frequency)}; }, random);
  if (whispered) {
    resonate(std::vector(gesture.blocks(), random_vowel(throat, random)), 5, throat, scene.sample_rate,
             noise);
    scale(noise, 1 / std::sqrt(mean_power(noise) + 1e-20));
  }
  apply_gain(gesture.gain, noise);
  scene.mix(gesture.first_block, noise);
}

}  // namespace

void utter(const Utterance& utterance, Scene& scene, Random& random) {
  const Throat throat = random_throat(random);
  const std::span syllables(utterance.syllables);
  for (std::size_t first = 0, end = 1; first < syllables.size(); first = end++) {
    while (end < syllables.size() && syllables[end].note.onset <= syllables[end - 1].note.release) ++end;
    const double gap = first == 0 ? 0.1 : syllables[first].note.onset - syllables[first - 1].note.release;
    if (syllables[first].lead >= Lead::kFricative)
      unvoiced_lead(syllables[first], gap, throat, scene, random);
    voice_run(syllables.subspan(first, end - first), utterance, throat, scene, random);
  }
}

void play_vowel(double midi, Scene& scene, Random& random) {
  const Throat throat = random_throat(random);
  const Note note{-1, scene.seconds() + 1, midi};
  Gesture gesture = scene.gesture(note.onset, note.release);
  std::ranges::fill(gesture.hertz, static_cast<float>(frequency_of_midi(midi).value));
  std::ranges::fill(gesture.gain, 1);
  std::vector<float> sound = glottal_source(throat, gesture, scene.sample_rate, random);
  resonate(std::vector(gesture.blocks(), random_vowel(throat, random)), 3, throat, scene.sample_rate, sound);
  scene.mix(0, sound);
  scene.label(note, gesture, sound);
}

}  // namespace pitchforge
