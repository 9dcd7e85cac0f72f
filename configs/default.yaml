# The first and longer stage of the shipped model's training; models/README.md has the recipe.
model: {name: pitchnet-harmonic}

training:
  epochs: 18
  batch_size: 64
  optimizer: Muon
  lr: 5e-3
  beta2: 0.98
  weight_decay: 0.01
  clip_norm: 0.05
  scheduler: FlatThenLinear
  flat_share: 0.1
  warmup_steps: 50
  loss: {energy: 0.01, sparsity: 0}

data:
  samples_per_epoch: 100000
  storage: none  # Every example is new, and none is written.
  synthesis:
    sources: {basic: 0.03, chords: 0.4, phrases: 0.55, silence: 0.02}
    soundfont:
      # Debian's fluid-soundfont-gm and musescore-general-soundfont-lossless.
      files:
        - /usr/share/sounds/sf2/FluidR3_GM.sf2
        - /usr/share/sounds/sf2/MuseScore_General_Full.sf2
      share: 0.5
  augmentation:
    noise: {probability: 0.75, snr_db: [-14, 40], phrase_snr_db: [15, 60]}
    band_limit: {probability: 0.3}
    equalizer: 0.5
    clipping: 0.03

validation: {samples: 2048}

tracker: {phrases: 4000, epochs: 5}
