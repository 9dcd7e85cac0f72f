#include "export/calibration.hpp"

#include <algorithm>

#include "runtime/program.hpp"

namespace pitchforge {
namespace {

constexpr int kWindows = 512;
/// The range covers the extremes of all but this share of the windows. Clipping a few rare peaks costs
/// less than the coarser steps that would hold them.
constexpr double kClippedShare = 0.01;

}  // namespace

Model quantized(const Model& trained, const Dataset& audio) {
  Model model = fold_batch_norm(trained);
  const Layers& layers = model.network.layers;
  struct Extremes {
    std::vector<float> lows;
    std::vector<float> highs;
  };
  std::map<LayerId, Extremes> seen;
  for (const Layer& layer : layers) {
    const auto* linear = std::get_if<Linear>(&layer.operation);
    if (linear == nullptr || !can_quantize(layers, *linear)) continue;
    for (const Taps& taps : linear->reads) seen.try_emplace(taps.source);
  }

  Program program(layers, model.weights, model.network.framing.sample_rate);
  Example example;
  for (int index = 0; index < kWindows; ++index) {
    audio.read(index * (Dataset::kRun + 1), {&example, 1});  // One from each run, for variety.
    std::ranges::copy(example.waveform, program.input().begin());
    program.run();
    for (auto& [layer, extremes] : seen) {
      const auto [low, high] = std::ranges::minmax(program.values(layer));
      extremes.lows.push_back(low);
      extremes.highs.push_back(high);
    }
  }
  for (auto& [layer, extremes] : seen) {
    constexpr auto kClipped = static_cast<int>(kClippedShare * kWindows);
    std::ranges::sort(extremes.lows);
    std::ranges::sort(extremes.highs, std::greater());
    model.quantizers[layer] = Quantizer::covering(extremes.lows[kClipped], extremes.highs[kClipped]);
  }
  return model;
}

}  // namespace pitchforge
