#pragma once

#include "train/torch.hpp"

namespace pitchforge {

/// loss_sums for the CPU and a network with energies, in two passes over the logits where LibTorch's
/// operations make twenty.
[[nodiscard]] at::Tensor fused_loss_sums(const at::Tensor& logits, const at::Tensor& confidence,
                                         const at::Tensor& energy);

}  // namespace pitchforge
