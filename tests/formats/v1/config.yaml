format_version: 1
seed: 7
model: {name: pitchnet-harmonic}
training: {epochs: 1, batch_size: 2, optimizer: AdamW, lr: 1e-3, loss: {energy: 0.02}}
data:
  samples_per_epoch: 3
  shard_size: 2
  synthesis:
    sources: {basic: 1, chords: 1}
    polyphony_dist: [0.5, 0.5]
  augmentation:
    noise: {snr_db: [10, 40]}
validation: {datasets: [synthesized_chords], samples: 2}
tracker: {phrases: 2, epochs: 1}
