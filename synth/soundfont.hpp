#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <tuple>

#include "synth/config.hpp"
#include "synth/fluidsynth.hpp"
#include "synth/instrument.hpp"

namespace pitchforge {

struct Preset {
  std::size_t font;
  FluidSynth::Program program;
  std::optional<Family> family;  ///< Without one, it plays any part.
  Range keys;
  double odds;
};

/// Plays the sampled instruments of SoundFonts. Their notes are off pitch and carry vibrato, so each
/// is rendered once, measured, and labelled with what was measured. Any thread may use it.
class SoundFonts {
 public:
  SoundFonts(const SoundFontConfig& config, int sample_rate);

  /// Null if no preset suits.
  [[nodiscard]] const Preset* choose(Family family, double midi, Random& random) const;

  /// Adds nothing and returns false if the preset has no clean sample of this note.
  bool play(const Preset& preset, Manner manner, Note note, Scene& scene, Random& random) const;

 private:
  /// One held key. Empty if it is silent or sounds another pitch.
  struct Take {
    std::vector<std::int16_t> samples;
    float gain = 0;            ///< To unit power where it is loudest.
    std::vector<float> hertz;  ///< Measured at regular steps.
  };

  const Take& take(const Preset& preset, int key, int velocity) const;

  int sample_rate_;
  std::vector<Preset> presets_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<FluidSynth>> synths_;
  mutable std::map<std::tuple<const Preset*, int, int>, Take> takes_;
};

}  // namespace pitchforge
