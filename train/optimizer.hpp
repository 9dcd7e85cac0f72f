#pragma once

#include "experiment/config.hpp"
#include "train/torch.hpp"

namespace pitchforge {

/// The learning rate for `step`, counted from 0.
[[nodiscard]] double learning_rate(const TrainingConfig& config, std::int64_t step,
                                   std::int64_t steps_per_epoch);

/// AdamW, Adam or Muon, with their state as named tensors. LibTorch's own optimisers key theirs by
/// address, differently from version to version, so it could not go into our checkpoints.
class Optimizer {
 public:
  /// `moments` are those of an earlier run, or empty.
  Optimizer(const TrainingConfig& config, Tensors parameters, Tensors moments = {});

  /// `gradients` are in the order of the parameters, and are clipped here. Changes nothing and returns
  /// false if they are not finite.
  bool step(const std::vector<at::Tensor>& gradients, double rate, std::int64_t step);

  [[nodiscard]] const Tensors& moments() const noexcept { return moments_; }

 private:
  at::Tensor& moment(const std::string& name, const at::Tensor& like);
  at::Tensor adam_direction(const std::string& name, const at::Tensor& gradient, std::int64_t step);
  at::Tensor muon_direction(const std::string& name, const at::Tensor& gradient);

  TrainingConfig config_;
  Tensors parameters_;
  Tensors moments_;
};

}  // namespace pitchforge
