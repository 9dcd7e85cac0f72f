# From nothing to a usable model in about five minutes on two cores.
model: {name: pitchnet-harmonic}

training:
  epochs: 5
  batch_size: 32
  optimizer: Muon
  lr: 6e-3
  beta2: 0.98
  weight_decay: 0.01
  clip_norm: 0.05
  scheduler: FlatThenLinear
  flat_share: 0.3
  warmup_steps: 50
  # The cross-entropy is a mean over 2048 bins, and the usual energy weight of 0.5 would drown it.
  loss: {energy: 0.01, sparsity: 0}

data:
  samples_per_epoch: 40960  # 0.7 GB on disk
  synthesis:
    sources: {basic: 0.03, chords: 0.45, phrases: 0.5, silence: 0.02}
  augmentation:
    noise: {probability: 0.8}
    band_limit: {probability: 0.3}
    equalizer: 0.5
    clipping: 0.03

tracker: {phrases: 250}
