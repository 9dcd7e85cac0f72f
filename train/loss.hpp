#pragma once

#include "experiment/config.hpp"
#include "synth/dataset.hpp"
#include "train/torch.hpp"

namespace pitchforge {

/// Examples as tensors on the CPU.
struct Batch {
  Batch(std::span<const Example> examples, const PitchGrid& grid, const LossConfig& config);

  at::Tensor waveforms;   ///< [batch, window]
  at::Tensor confidence;  ///< [batch, bins]
  at::Tensor energy;      ///< [batch, bins]
};

enum LossTerm { kCrossEntropy, kEnergyError, kConfidence };

/// For each term, its sum over all bins; the energy error is squared and weighted by the target
/// confidence. The sums of the parts of a batch add up to those of the whole. `logits` is a network's
/// last layer, with or without energies. `fused` allows our own kernels on the CPU.
[[nodiscard]] at::Tensor loss_sums(const at::Tensor& logits, const at::Tensor& confidence,
                                   const at::Tensor& energy, bool fused = true);

/// The three terms, unweighted: mean cross-entropy, the energy error over the targets' sum, and mean
/// confidence. `bins` and `target_sum` are of the whole batch.
[[nodiscard]] at::Tensor loss_terms(const at::Tensor& sums, double bins, double target_sum);

[[nodiscard]] at::Tensor weighted_loss(const at::Tensor& terms, const LossConfig& config);

}  // namespace pitchforge
