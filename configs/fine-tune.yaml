# Teaches the shipped model an instrument, here the sitar of a small SoundFont:
#   pitchforge train configs/fine-tune.yaml -o runs/tuned --init models/default.npz
# For recordings of your own, add them under data.datasets, and drop the SoundFont.
training:
  epochs: 4
  batch_size: 64
  optimizer: Muon
  lr: 1e-3
  beta2: 0.98
  clip_norm: 0.05
  scheduler: FlatThenLinear
  flat_share: 0.2
  warmup_steps: 20
  loss: {energy: 0.01, sparsity: 0}

data:
  samples_per_epoch: 8192
  synthesis:
    sources: {chords: 0.4, phrases: 0.58, silence: 0.02}
    soundfont:
      files: [/usr/share/sounds/sf2/TimGM6mb.sf2]  # Debian's timgm6mb-soundfont
      programs: [104]
      share: 0.7  # The rest keeps it from forgetting other sounds.
  augmentation:
    noise: {phrase_snr_db: [15, 60]}
    equalizer: 0.5
