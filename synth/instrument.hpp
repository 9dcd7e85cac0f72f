#pragma once

#include <array>

#include "synth/oscillators.hpp"
#include "synth/spectral.hpp"

namespace pitchforge {

enum class Family {
  kPlain,      ///< Steady test tones, from a sine to a sawtooth.
  kWild,       ///< Anything harmonic, drawn from the widest ranges.
  kSustained,  ///< Bowed or blown.
  kPlucked,
  kStruck,
  kTextbook,  ///< A few partials that follow one law exactly, and then stop.
};

/// Which partials a note has, and how each dies away.
struct Timbre {
  int partials = 20;
  double slope = 1;         ///< Amplitude falls as n^-slope.
  double roughness_db = 0;  ///< The deviation of each partial from that.
  double peak_odds = 0;     ///< For each partial, of landing on a sharp resonance of the body.
  double even_db = 0;       ///< Far below zero for a clarinet.
  int missing = 0;          ///< How many of the lowest partials are not there.
  double fundamental_db = 0;
  Hertz body{1};  ///< A small body radiates little below this.
  Hertz cutoff{20000};
  std::array<Bump, 3> formants{{{{1}, 1, {0}}, {{1}, 1, {0}}, {{1}, 1, {0}}}};
  double strike_point = 0;   ///< As a share of the string; partials with a node there are weak.
  double inharmonicity = 0;  ///< Partial n is at n * (1 + inharmonicity * n^2), for middle C.
  double stiffening = 0;     ///< The power of pitch by which that grows.
  double decay = 0;          ///< Per second, of the fundamental of middle C.
  double treble_decay = 0;   ///< Added to that, for each kilohertz.
  double bloom = 0;          ///< Seconds by which the tenth partial comes in late.
  double shimmer = 0;        ///< The amplitude of a second, slightly mistuned copy of each partial.
  double shimmer_cents = 0;
  double knock = 0;  ///< The amplitude of the body's own modes, set off at the onset.
};

/// How pitch and loudness move within a note. Times are in seconds.
struct Manner {
  double attack = 0.01;
  double damping = 0.05;     ///< To fall by 60 dB once the player lets go.
  double damper_travel = 0;  ///< From letting go of a key until its damper bites.
  double taper_db = 0;       ///< By which the player rounds off the note before letting go.
  double taper = 0.1;
  double vibrato_cents = 0;
  double vibrato_rate = 5.5;
  double tremolo = 0;
  double drift_cents = 0;
  double scoop_cents = 0;  ///< The typical error of pitch at the onset.
  double glide = 0.03;     ///< How long that error, or a slide, takes to fade.
  double swell_db = 0;
  double breath = 0;  ///< The amplitude of noise that lasts as long as the note.
  double scrape = 0;  ///< And of noise at its onset.
};

struct Instrument {
  Timbre timbre;
  Manner manner;
};

/// Every quantity is drawn from a range that includes zero or its absence: a constant in the generator
/// becomes a bias in the network.
[[nodiscard]] Instrument random_instrument(Family family, Random& random);

/// Of unit power, taken together, at the onset.
[[nodiscard]] std::vector<Partial> partials_of(const Timbre& timbre, Hertz pitch, int sample_rate,
                                               Random& random);

[[nodiscard]] Gesture perform(const Manner& manner, const Note& note, const Scene& scene, Random& random);

void play(const Instrument& instrument, const Note& note, Scene& scene, Random& random);

}  // namespace pitchforge
