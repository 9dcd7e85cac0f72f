#include "synth/instrument.hpp"

#include <algorithm>

namespace pitchforge {
namespace {

constexpr double kMiddleC = 261.6;
/// Notes that are slower to speak than this creep in; faster ones jump.
constexpr double kSoftAttack = 0.03;
constexpr double kTau = 2 * std::numbers::pi;
constexpr double kSixtyDecibels = 6.908;  // In nepers.

double partial_decibels(const Timbre& timbre, int n, Hertz pitch, Hertz frequency) {
  // High notes keep a few partials above the cutoff, and lose their hollowness sooner.
  double level = -6.02 * timbre.slope * std::log2(n) + roll_off(timbre.body, frequency, 12) +
                 roll_off(frequency, {std::max(timbre.cutoff.value, 1.5 * pitch.value)}, 14);
  if (n == 1) level += timbre.fundamental_db;
  if (n % 2 == 0) level += timbre.even_db * (timbre.even_db < -30 ? 1 : std::min(1.0, 4.0 / n));
  if (timbre.strike_point > 0)
    level += 20 * std::log10(0.08 + std::abs(std::sin(std::numbers::pi * n * timbre.strike_point)));
  for (const Bump& formant : timbre.formants) level += formant.decibels_at(frequency);
  return level;
}

/// The plain series, before anything is added that moves it.
std::vector<Partial> series_of(const Timbre& timbre, Hertz pitch, int sample_rate, Random& random) {
  const double height = pitch.value / kMiddleC;
  // Bass strings are wound, which keeps them about as stiff as those an octave under middle C.
  const double stretch =
      std::min(2e-3, timbre.inharmonicity * std::pow(std::max(height, 0.45), timbre.stiffening));
  const int count = std::clamp(static_cast<int>(0.45 * sample_rate / pitch.value), 1, timbre.partials);
  // Without a few partials above it, a missing fundamental would be some other note.
  const int first = count >= timbre.missing + 4 && timbre.even_db > -10 ? timbre.missing + 1 : 1;
  std::vector<Partial> series;
  for (int n = first; n <= count; ++n) {
    const double ratio = n * (1 + stretch * n * n);
    const Hertz frequency{ratio * pitch.value};
    Decibels level{partial_decibels(timbre, n, pitch, frequency) + random.normal(timbre.roughness_db)};
    if (random.chance(timbre.peak_odds)) level.value += random.uniform(6, 16);
    const double decay = timbre.decay * std::sqrt(height) + timbre.treble_decay * frequency.value / 1000;
    series.push_back({ratio, static_cast<float>(level.amplitude()), random.uniform(),
                      static_cast<float>(decay * random.uniform(0.6, 1.5))});
  }
  double power = 0;
  for (const Partial& partial : series) power += partial.amplitude * partial.amplitude / 2;
  for (Partial& partial : series) partial.amplitude /= static_cast<float>(std::sqrt(power));
  std::erase_if(series, [](const Partial& partial) { return partial.amplitude < 3e-4F; });
  return series;
}

void add_playing_noise(const Manner& manner, const Gesture& gesture, double block_seconds,
                       std::span<float> sound, Random& random) {
  const double scrape_seconds = random.log_uniform(0.004, 0.03);
  const double seconds = manner.breath > 0 ? 1e3 : manner.scrape > 0 ? 8 * scrape_seconds - gesture.age : 0;
  const int blocks = std::clamp(static_cast<int>(seconds / block_seconds), 0, gesture.blocks());
  std::vector<float> gain(blocks + 1);
  const float loudest = std::ranges::max(gesture.gain);
  for (int block = 0; block <= blocks; ++block) {
    const double age = gesture.age + block * block_seconds;
    const double scrape =
        age < 0 || age > 8 * scrape_seconds ? 0 : manner.scrape * std::exp(-age / scrape_seconds);
    gain[block] = static_cast<float>(manner.breath * gesture.gain[block] + scrape * loudest);
  }
  std::vector<float> noise = white_noise(blocks * kBlock, random);
  apply_gain(gain, noise);
  const auto kept = static_cast<float>(1 - random.log_uniform(0.03, 0.6));
  const float fresh = std::sqrt(1 - kept * kept);
  float smooth = 0;
  for (std::size_t i = 0; i < noise.size(); ++i) sound[i] += smooth = kept * smooth + fresh * noise[i];
}

}  // namespace

std::vector<Partial> partials_of(const Timbre& timbre, Hertz pitch, int sample_rate, Random& random) {
  constexpr float kWorthDetail = 0.02F;
  const std::vector<Partial> series = series_of(timbre, pitch, sample_rate, random);
  std::vector<Partial> partials = series;
  for (const Partial& partial : series) {
    if (partial.amplitude < kWorthDetail) continue;
    if (timbre.bloom > 0 && partial.ratio > 1.5) {
      const auto rise = static_cast<float>(std::min(400.0, 10 / (timbre.bloom * partial.ratio)));
      partials.push_back({partial.ratio, -partial.amplitude, partial.phase, partial.decay + rise});
    }
    if (timbre.shimmer > 0) {
      // It outlasts the main one, as a string's motion along the soundboard does.
      partials.push_back({partial.ratio * Cents{random.normal(timbre.shimmer_cents)}.ratio(),
                          static_cast<float>(partial.amplitude * timbre.shimmer * random.uniform(0.3, 1.2)),
                          random.uniform(), partial.decay * 0.3F});
    }
  }
  for (int mode = 0; mode < 4 && timbre.knock > 0; ++mode) {
    partials.push_back({random.log_uniform(60, 500) / pitch.value,
                        static_cast<float>(timbre.knock * random.uniform()), random.uniform(),
                        static_cast<float>(random.log_uniform(15, 90))});
  }
  return partials;
}

Gesture perform(const Manner& manner, const Note& note, const Scene& scene, Random& random) {
  const double damping = manner.damping * random.uniform(0.7, 1.3);
  const double attack = std::min(manner.attack * random.uniform(0.6, 1.4), 0.5 * (note.release - note.onset));
  const double damped_from = note.release + manner.damper_travel * random.uniform(0.7, 1.3);
  const double taper = std::min(manner.taper * random.uniform(0.6, 1.4), 0.5 * (note.release - note.onset));
  const double taper_db = manner.taper_db * random.uniform(0.3, 1.3);
  const double error_cents = 100 * note.slide + random.normal(manner.scoop_cents);
  const double vibrato_cents = manner.vibrato_cents * random.uniform(0.4, 1.2);
  const double vibrato_phase = random.uniform();
  const double step = scene.block_seconds();
  const double pitch = frequency_of_midi(note.midi).value;
  const double level = note.level.amplitude();
  Wander drift(6, step, random);
  Wander flutter(40, step, random);
  Wander swell(3, step, random);

  Gesture gesture = scene.gesture(note.onset, damped_from + damping);
  for (int block = 0; block <= gesture.blocks(); ++block) {
    const double age = std::max(0.0, gesture.age + block * step);
    const double rise = std::min(1.0, age / attack);
    const double released = std::max(0.0, note.onset + age - damped_from) / damping;
    const double tapered = std::clamp(1 + (note.onset + age - note.release) / taper, 0.0, 1.0);
    const double vibrato =
        vibrato_cents > 0
            ? std::min(1.0, age / 0.25) * std::sin(kTau * (manner.vibrato_rate * age + vibrato_phase))
            : 0;
    const double nepers =
        (manner.swell_db * swell.next() - taper_db * tapered * tapered) / 8.686 - kSixtyDecibels * released;
    gesture.gain[block] = static_cast<float>(
        level * (manner.attack > kSoftAttack ? rise * rise * (3 - 2 * rise) : rise * (2 - rise)) *
        (1 + manner.tremolo * vibrato) * std::exp(nepers));
    if (block == gesture.blocks()) break;
    const double wander = drift.next();
    const double settling = age < 10 * manner.glide ? error_cents * std::exp(-age / manner.glide) : 0;
    const Cents offset{settling + vibrato_cents * vibrato +
                       manner.drift_cents * (wander + 0.3 * flutter.next())};
    gesture.hertz[block] = static_cast<float>(pitch * offset.ratio());
  }
  return gesture;
}

void play(const Instrument& instrument, const Note& note, Scene& scene, Random& random) {
  const Gesture gesture = perform(instrument.manner, note, scene, random);
  if (gesture.blocks() == 0) return;
  const std::vector<Partial> partials =
      partials_of(instrument.timbre, frequency_of_midi(note.midi), scene.sample_rate, random);
  std::vector<float> sound = render_partials(partials, gesture, scene.sample_rate);
  scene.label(note, gesture, sound);
  add_playing_noise(instrument.manner, gesture, scene.block_seconds(), sound, random);
  scene.mix(gesture.first_block, sound);
}

}  // namespace pitchforge
