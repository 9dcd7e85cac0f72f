// The ranges that each family of instruments is drawn from.

#include "synth/instrument.hpp"

namespace pitchforge {
namespace {

/// Zero with probability 1 - `odds`.
double sometimes(Random& random, double odds, double low, double high) {
  return random.chance(odds) ? random.log_uniform(low, high) : 0;
}

void add_formants(Timbre& timbre, double most_db, Random& random) {
  for (Bump& formant : timbre.formants) {
    formant = {
        {random.log_uniform(150, 5000)}, random.uniform(0.15, 0.7), {random.uniform(-0.5, 1) * most_db}};
  }
}

Instrument plain_instrument(Random& random) {
  Timbre timbre;
  timbre.partials = random.chance(0.12)  ? 1
                    : random.chance(0.3) ? random.integer(2, 8)
                                         : random.integer(8, 40);
  timbre.slope = random.chance(0.6) ? random.uniform(0.8, 1.2) : random.uniform(0, 2.5);
  timbre.roughness_db = random.uniform(0, 3);
  timbre.even_db = random.chance(0.1) ? -random.uniform(10, 80) : 0;
  timbre.missing = random.chance(0.1) ? (random.chance(0.8) ? 1 : 2) : 0;
  timbre.inharmonicity = random.chance(0.5) ? random.uniform(0, 1.6e-4) : 0;
  return {timbre, {.attack = random.log_uniform(0.001, 0.03), .damping = random.log_uniform(0.005, 0.1)}};
}

Instrument textbook_instrument(Random& random) {
  Instrument instrument = plain_instrument(random);
  Timbre& timbre = instrument.timbre;
  timbre.partials = random.chance(0.6) ? random.integer(3, 8) : random.integer(2, 16);
  timbre.slope = random.chance(0.5) ? 1 : random.uniform(0, 2.2);
  timbre.roughness_db = sometimes(random, 0.2, 0.2, 2);
  timbre.missing = 0;
  if (random.chance(0.7)) timbre.inharmonicity = 0;
  return instrument;
}

Instrument sustained_instrument(Random& random) {
  Timbre timbre{.partials = random.integer(12, 48),
                .slope = random.uniform(0.2, 1.7),
                .roughness_db = random.uniform(1, 7),
                .peak_odds = random.uniform(0, 0.15),
                .even_db = random.chance(0.22) ? -random.uniform(8, 30) : 0,
                .fundamental_db = random.chance(0.3) ? random.uniform(-18, 8) : 0,
                .body = {random.chance(0.5) ? random.log_uniform(80, 500) : 1},
                .cutoff = {random.log_uniform(600, 7000)},
                .inharmonicity = sometimes(random, 0.05, 1e-6, 5e-5),
                .bloom = sometimes(random, 0.5, 0.005, 0.06),
                .shimmer = sometimes(random, 0.5, 0.03, 0.3),
                .shimmer_cents = random.log_uniform(2, 15)};
  add_formants(timbre, 14, random);
  return {timbre,
          {.attack = random.log_uniform(0.01, 0.1),
           .damping = random.log_uniform(0.04, 0.3),
           .taper_db = sometimes(random, 0.8, 6, 25),
           .taper = random.log_uniform(0.05, 0.25),
           .vibrato_cents = sometimes(random, 0.45, 4, 40),
           .vibrato_rate = random.uniform(4, 7.5),
           .tremolo = random.uniform(0, 0.2),
           .drift_cents = random.log_uniform(1, 9),
           .scoop_cents = sometimes(random, 0.6, 5, 50),
           .glide = random.log_uniform(0.008, 0.05),
           .swell_db = random.uniform(0.3, 3.5),
           .breath = sometimes(random, 0.5, 0.003, 0.08),
           .scrape = sometimes(random, 0.3, 0.02, 0.3)}};
}

Instrument plucked_instrument(Random& random) {
  Timbre timbre{.partials = random.integer(12, 44),
                .slope = random.uniform(0.5, 2),
                .roughness_db = random.uniform(2, 7),
                .peak_odds = random.uniform(0, 0.2),
                .body = {random.log_uniform(50, 220)},
                .cutoff = {random.log_uniform(700, 8000)},
                .strike_point = random.uniform(0.07, 0.35),
                .inharmonicity = sometimes(random, 0.9, 3e-6, 1e-4),
                .decay = random.log_uniform(0.7, 6),
                .treble_decay = random.log_uniform(0.5, 8),
                .shimmer = sometimes(random, 0.6, 0.05, 0.5),
                .shimmer_cents = random.log_uniform(0.5, 5),
                .knock = sometimes(random, 0.8, 0.05, 0.8)};
  add_formants(timbre, 10, random);
  return {timbre,
          {.attack = random.log_uniform(0.001, 0.006),
           .damping = random.log_uniform(0.03, 0.25),
           .taper_db = sometimes(random, 0.7, 4, 20),
           .taper = random.log_uniform(0.025, 0.08),
           .vibrato_cents = sometimes(random, 0.15, 3, 30),
           .drift_cents = random.uniform(0, 2),
           .scoop_cents = sometimes(random, 0.6, 2, 15),
           .glide = random.log_uniform(0.02, 0.12),
           .scrape = sometimes(random, 0.85, 0.03, 0.7)}};
}

Instrument struck_instrument(Random& random) {
  Timbre timbre{.partials = random.integer(20, 50),
                .slope = random.uniform(0.3, 1.5),
                .roughness_db = random.uniform(3, 7),
                .body = {random.log_uniform(60, 220)},
                .cutoff = {random.log_uniform(450, 3000)},
                .strike_point = random.uniform(0.1, 0.14),
                .inharmonicity = sometimes(random, 0.95, 8e-5, 2.8e-4),
                .stiffening = random.uniform(1.1, 1.6),
                .decay = random.log_uniform(1, 4),
                .treble_decay = random.log_uniform(0.3, 2.5),
                .shimmer = random.uniform(0.1, 0.6),
                .shimmer_cents = random.log_uniform(0.5, 5),
                .knock = sometimes(random, 0.85, 0.03, 0.5)};
  add_formants(timbre, 7, random);
  return {timbre,
          {.attack = random.log_uniform(0.002, 0.01),
           .damping = random.log_uniform(0.2, 1),
           .damper_travel = sometimes(random, 0.9, 0.03, 0.1),
           .scrape = sometimes(random, 0.8, 0.02, 0.3)}};
}

Instrument wild_instrument(Random& random) {
  Instrument instrument = random.chance(0.7) ? sustained_instrument(random) : plucked_instrument(random);
  Timbre& timbre = instrument.timbre;
  timbre.partials = static_cast<int>(random.log_uniform(1, 64));
  timbre.slope = random.uniform(0, 2.8);
  timbre.cutoff = {random.log_uniform(1500, 20000)};
  timbre.missing = random.chance(0.07) ? random.integer(1, 2) : 0;
  timbre.inharmonicity = sometimes(random, 0.4, 3e-6, 2e-4);
  timbre.stiffening = random.uniform(0, 1);
  instrument.manner.vibrato_cents = sometimes(random, 0.35, 3, 90);
  return instrument;
}

}  // namespace

Instrument random_instrument(Family family, Random& random) {
  constexpr std::array kMakers{plain_instrument,   wild_instrument,   sustained_instrument,
                               plucked_instrument, struck_instrument, textbook_instrument};
  return kMakers[static_cast<int>(family)](random);
}

}  // namespace pitchforge
