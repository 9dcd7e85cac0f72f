#include "train/loss.hpp"

#include "shards/targets.hpp"
#include "train/fused_loss.hpp"

namespace pitchforge {

Batch::Batch(std::span<const Example> examples, const PitchGrid& grid, const LossConfig& config)
    : waveforms(at::empty({std::ssize(examples), std::ssize(examples[0].waveform)}, at::kFloat)),
      confidence(at::empty({std::ssize(examples), grid.bins}, at::kFloat)),
      energy(at::empty_like(confidence)) {
  for (std::size_t i = 0; i < examples.size(); ++i) {
    std::ranges::copy(examples[i].waveform, &values_of(waveforms)[i * waveforms.size(1)]);
    render_targets(examples[i].notes, grid, {config.target_cents},
                   values_of(confidence).subspan(i * grid.bins, grid.bins),
                   values_of(energy).subspan(i * grid.bins, grid.bins));
  }
}

at::Tensor loss_sums(const at::Tensor& logits, const at::Tensor& confidence, const at::Tensor& energy,
                     bool fused) {
  const bool has_energies = logits.numel() > confidence.numel();
  if (fused && has_energies && logits.is_cpu()) return fused_loss_sums(logits, confidence, energy);
  const at::Tensor pairs = logits.reshape({confidence.size(0), confidence.size(1), -1});
  const at::Tensor target = confidence.to(logits.device());
  const at::Tensor logit = pairs.select(2, 0);
  const at::Tensor error =
      has_energies ? at::softplus(pairs.select(2, 1)) - energy.to(logits.device()) : at::zeros_like(target);
  return at::stack({at::binary_cross_entropy_with_logits(logit, target, {}, {}, at::Reduction::Sum),
                    (target * error.square()).sum(), at::sigmoid(logit).sum()});
}

at::Tensor loss_terms(const at::Tensor& sums, double bins, double target_sum) {
  return sums / at::tensor({bins, target_sum + 1e-8, bins}).to(sums.options());
}

at::Tensor weighted_loss(const at::Tensor& terms, const LossConfig& config) {
  return terms.dot(at::tensor({config.confidence, config.energy, config.sparsity}).to(terms.options()));
}

}  // namespace pitchforge
