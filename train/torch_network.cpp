#include "train/torch_network.hpp"

#include "train/fused_linear.hpp"

namespace pitchforge {
namespace {

constexpr double kBatchNormMomentum = 0.1;
/// Our kernels take one example at a time, which wastes their tiles on fewer positions.
constexpr int kFewestFusedPositions = 32;

/// What `taps` reads, as [batch, positions, taps, channels].
at::Tensor gather_taps(const at::Tensor& source, const Taps& taps, int positions) {
  if (taps.offsets == std::vector{0} && taps.stride == 1 && source.size(1) == positions)
    return source.unsqueeze(2);
  const Padding padding = padding_for(taps, static_cast<int>(source.size(1)), positions);
  const at::Tensor index =
      at::arange(positions, at::kLong).unsqueeze(1) * taps.stride + at::tensor(taps.offsets) + padding.before;
  return at::constant_pad_nd(source, {0, 0, padding.before, padding.after})
      .index_select(1, index.flatten().to(source.device()))
      .view({source.size(0), positions, std::ssize(taps.offsets), source.size(2)});
}

at::Tensor activated(const at::Tensor& x, Activation activation) {
  if (activation == Activation::kRelu) return at::relu(x);
  if (activation == Activation::kGelu) return at::gelu(x);
  return activation == Activation::kSigmoid ? at::sigmoid(x) : x;
}

}  // namespace

Tensors to_tensors(const Weights& weights, at::Device device) {
  Tensors tensors;
  for (const auto& [name, array] : weights)
    tensors[name] = at::tensor(array.values).view(array.shape).detach().to(device);
  return tensors;
}

Weights to_weights(const Tensors& tensors) {
  Weights weights;
  for (const auto& [name, tensor] : tensors) {
    const at::Tensor host = tensor.detach().cpu().contiguous();
    weights[name] = {host.sizes().vec(), {values_of(host).begin(), values_of(host).end()}};
  }
  return weights;
}

/// Computes one layer, as [batch, positions, channels], from the values of those before it.
struct TorchNetwork::Pass {
  TorchNetwork& network;
  const at::Tensor& input;
  const std::vector<at::Tensor>& values;
  const Layer& layer;
  bool training;

  [[nodiscard]] const at::Tensor& weight(const char* part) const {
    return network.tensors_.at(layer.name + part);
  }

  [[nodiscard]] at::Tensor finished(const at::Tensor& sums, const Finish& finish) const {
    if (!finish.batch_norm) return activated(sums, finish.activation);
    const at::Tensor normal =
        at::batch_norm(sums.flatten(0, 1), weight(".norm.scale"), weight(".norm.shift"), weight(".norm.mean"),
                       weight(".norm.variance"), training, kBatchNormMomentum, kBatchNormEpsilon, true);
    return activated(normal.view_as(sums), finish.activation);
  }

  at::Tensor operator()(const Input&) const {
    return input.view({-1, layer.shape.positions, layer.shape.channels}).to(network.device_);
  }

  at::Tensor operator()(const Standardize&) const {
    const at::Tensor centred = values[0] - values[0].mean({1, 2}, true);
    return centred * (centred.square().mean({1, 2}, true) + Standardize::kVarianceFloor).rsqrt();
  }

  at::Tensor operator()(const Spectra&) const { return network.spectra(layer, input).to(network.device_); }

  at::Tensor operator()(const Ramps&) const {
    return at::tensor(ramp_values(layer.shape))
        .view({1, layer.shape.positions, -1})
        .to(network.device_)
        .expand({input.size(0), -1, -1});
  }

  at::Tensor operator()(const Linear& linear) const {
    const int positions = layer.shape.positions;
    std::vector<at::Tensor> parts;
    at::Tensor residual = linear.residual < 0 ? at::Tensor() : values[linear.residual];
    at::Tensor result;
    if (network.fused_ && positions >= kFewestFusedPositions) {
      for (const Taps& taps : linear.reads) parts.push_back(values[taps.source]);
      const auto is_only = [&](Activation activation) {
        return linear.finish.activation == activation && !linear.finish.batch_norm;
      };
      const bool relu = is_only(Activation::kRelu);
      result = fused_linear(linear.reads, positions, relu, parts, weight(".weight"), weight(".bias"),
                            is_only(Activation::kNone) ? std::exchange(residual, {}) : at::Tensor());
      if (!relu) result = finished(result, linear.finish);
    } else {
      for (const Taps& taps : linear.reads)
        parts.push_back(gather_taps(values[taps.source], taps, positions).flatten(2));
      const at::Tensor read = parts.size() == 1 ? parts[0] : at::cat(parts, 2);
      result = finished(at::addmm(weight(".bias"), read.flatten(0, 1), weight(".weight"))
                            .view({-1, positions, layer.shape.channels}),
                        linear.finish);
    }
    return residual.defined() ? result + residual : result;
  }

  at::Tensor operator()(const Depthwise& depthwise) const {
    const at::Tensor read = gather_taps(values[depthwise.read.source], depthwise.read, layer.shape.positions);
    return finished((read * weight(".weight")).sum(2) + weight(".bias"), depthwise.finish);
  }

  at::Tensor operator()(const MaxPool& pool) const {
    // As an image one pixel high with its channels last, for which LibTorch has a vector kernel.
    const at::Tensor image = values[pool.source].unsqueeze(1).permute({0, 3, 1, 2});
    return at::max_pool2d(image, {1, image.size(3) / layer.shape.positions}).permute({0, 2, 3, 1}).squeeze(1);
  }

  at::Tensor operator()(const Mean& mean) const { return values[mean.source].mean(1, true); }
  at::Tensor operator()(const Gate& gate) const { return values[gate.source] * values[gate.gate]; }
  at::Tensor operator()(const Dropout& dropout) const {
    return at::dropout(values[dropout.source], dropout.rate, training);
  }
};

TorchNetwork::TorchNetwork(Layers layers, const Weights& weights, int sample_rate, at::Device device,
                           bool fused)
    : layers_(std::move(layers)),
      sample_rate_(sample_rate),
      device_(device),
      fused_(fused && device.is_cpu()),
      tensors_(to_tensors(weights, device)) {
  for (auto& [name, tensor] : tensors_) {
    if (!is_statistic(name)) parameters_[name] = tensor.requires_grad_();
  }
}

at::Tensor TorchNetwork::forward(const at::Tensor& input, bool training) {
  std::vector<at::Tensor> values;
  values.reserve(layers_.size());
  for (const Layer& layer : layers_)
    values.push_back(std::visit(Pass{*this, input, values, layer, training}, layer.operation));
  return values.back().flatten(1);
}

std::vector<at::Tensor> TorchNetwork::gradients_of(const at::Tensor& loss) const {
  std::vector<at::Tensor> inputs;
  inputs.reserve(parameters_.size());
  for (const auto& [name, parameter] : parameters_) inputs.push_back(parameter);
  return torch::autograd::grad({loss}, inputs);
}

bool TorchNetwork::examples_are_independent() const {
  return std::ranges::none_of(layers_, [](const Layer& layer) {
    const Finish* finish = finish_of(layer);
    return (finish != nullptr && finish->batch_norm) || std::holds_alternative<Dropout>(layer.operation);
  });
}

at::Tensor TorchNetwork::spectra(const Layer& layer, const at::Tensor& input) {
  at::Tensor levels = at::empty({input.size(0), layer.shape.positions, layer.shape.channels}, at::kFloat);
  at::parallel_for(0, input.size(0), 1, [&](std::int64_t begin, std::int64_t end) {
    std::unique_lock lock(mutex_);
    if (!idle_front_ends_.contains(layer.name)) {
      idle_front_ends_.emplace(layer.name,
                               FrontEnd(std::get<Spectra>(layer.operation), layer.shape, sample_rate_));
    }
    auto borrowed = idle_front_ends_.extract(layer.name);
    lock.unlock();
    for (std::int64_t example = begin; example < end; ++example) {
      borrowed.mapped().run(values_of(input).subspan(example * input.size(1), input.size(1)),
                            values_of(levels).subspan(example * layer.shape.size(), layer.shape.size()));
    }
    lock.lock();
    idle_front_ends_.insert(std::move(borrowed));
  });
  return levels;
}

}  // namespace pitchforge
