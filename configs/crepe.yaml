# CREPE, which follows one pitch, on a fundamental with three formants and noise.
model: {name: crepe, capacity: tiny, kernels: [512, 64, 64, 64, 64, 64]}

training:
  epochs: 10
  batch_size: 32
  optimizer: Adam
  lr: 2e-4
  weight_decay: 0
  scheduler: Constant
  loss: {sparsity: 0, target_cents: 25}

data:
  samples_per_epoch: 10000
  storage: none
  synthesis:
    sources: {formant: 1}
    f0_range: [33, 1950]
  augmentation:
    noise: {snr_db: [5, 40]}
    room: {probability: 0}
    masking: {probability: 0}

validation: {samples: 512}
