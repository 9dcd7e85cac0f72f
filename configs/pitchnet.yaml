# The time-domain network on the basic recipe: 1 to 5 notes of 19 partials each, in noise and rooms.
# The values under data are the defaults, written out. On a CPU, try --set training.epochs=20 first.
model: {name: pitchnet}

training:
  epochs: 200
  batch_size: 64
  optimizer: AdamW
  lr: 1e-3
  weight_decay: 1e-4
  scheduler: CosineAnnealingWarmRestarts
  loss: {confidence: 1.0, energy: 0.5, sparsity: 0.01}

data:
  samples_per_epoch: 100000
  synthesis:
    sources: {basic: 1}
    note_duration: 0.1
    polyphony_dist: [0.3, 0.3, 0.2, 0.15, 0.05]
    f0_distribution: log_uniform
    f0_range: [20, 5000]
    min_interval: 3
    onset_spread: 0.01
    note: {partials: 19, inharmonicity: 1e-4, amplitude: [0.5, 1], rolloff: [0.8, 1.2]}
  augmentation:
    noise: {snr_db: [-10, 40]}
    room: {rt60: [0.1, 3]}
    time_stretch: [0.95, 1.05]
    pitch_jitter_cents: 10
    time_shift: 0.005

validation: {datasets: [synthesized_chords]}
