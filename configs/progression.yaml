# A few chords to listen to: pitchforge synth configs/progression.yaml -o DIR --phrases 1
data:
  synthesis:
    phrases: {seconds: 8, textures: {ensemble: 1}, percussion: 0}
  augmentation:
    noise: {probability: 0}
    room: {probability: 1, rt60: [0.4, 0.6], direct_db: [10, 12]}
    masking: {probability: 0}
    peak_db: [-4, -3]
