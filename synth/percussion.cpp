#include "synth/phrases.hpp"

namespace pitchforge {
namespace {

/// A gesture that dies by 60 dB in `seconds`, while its pitch falls from `sweep` times `pitch`.
Gesture hit(double time, double seconds, Hertz pitch, double sweep, const Scene& scene) {
  Gesture gesture = scene.gesture(time, time + seconds);
  for (int block = 0; block <= gesture.blocks(); ++block) {
    const double age = gesture.age + block * scene.block_seconds();
    gesture.gain[block] = age <= 0 ? 0 : static_cast<float>(Decibels{-60 * age / seconds}.amplitude());
    if (block < gesture.blocks())
      gesture.hertz[block] = static_cast<float>(pitch.value * (1 + (sweep - 1) * std::exp(-age / 0.025)));
  }
  return gesture;
}

void play_drum(double time, float gain, Scene& scene, Random& random) {
  const bool has_skin = random.chance(0.55);
  const Gesture gesture = hit(time, random.log_uniform(0.02, has_skin ? 0.3 : 0.6),
                              {random.log_uniform(45, 240)}, random.uniform(1.2, 3), scene);
  if (gesture.blocks() == 0) return;
  if (has_skin) {
    std::vector<Partial> modes{{1, 1.5F, 0}};
    for (int mode = 0; mode < 3; ++mode)
      modes.push_back(
          {random.uniform(1.3, 3.7), static_cast<float>(random.uniform(0, 0.7)), random.uniform(), 20});
    scene.mix(gesture.first_block, render_partials(modes, gesture, scene.sample_rate), gain);
  }
  const Bump colour{{random.log_uniform(has_skin ? 150 : 1000, 10000)}, random.uniform(0.6, 2), {35}};
  std::vector<float> noise = shaped_noise(
      gesture.blocks() * kBlock, scene.sample_rate,
      [&](Hertz frequency) { return Decibels{colour.decibels_at(frequency)}; }, random);
  apply_gain(gesture.gain, noise);
  scene.mix(gesture.first_block, noise, gain * static_cast<float>(random.log_uniform(0.1, 1)));
}

}  // namespace

void play_percussion(Decibels level, Scene& scene, Random& random) {
  const double beat = random.log_uniform(0.12, 0.6);
  const double first = -random.uniform(0, beat);
  for (int i = 0; first + i * beat < scene.seconds(); ++i) {
    if (random.chance(0.8))
      play_drum(first + i * beat, static_cast<float>(Decibels{level.value + random.normal(4)}.amplitude()),
                scene, random);
  }
}

}  // namespace pitchforge
