#include "runtime/steadying.hpp"

#include <algorithm>
#include <utility>

namespace pitchforge {
namespace {

constexpr std::array kPairSeconds{0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1};
/// How fast a held note may wander, in cents a second.
constexpr double kDrift = 20;
/// A pair further off than this many deviations shows a real change of pitch.
constexpr double kMostDeviations = 4;
constexpr Cents kFurthestNeighbour{40};

const Peak* same_note(const Observation& observation, const Peak& peak) {
  const double reach = kFurthestNeighbour.ratio();
  const auto found = std::ranges::find_if(observation.candidates, [&](const Peak& other) {
    return other.frequency.value < peak.frequency.value * reach &&
           other.frequency.value * reach > peak.frequency.value;
  });
  return found == observation.candidates.end() ? nullptr : &*found;
}

}  // namespace

Hertz steady_frequency(const History& history, std::int64_t frame, const Peak& peak) noexcept {
  constexpr float kCertain = 0.25F;  // Half a cent.
  if (peak.variance < kCertain) return peak.frequency;
  double weights = 1 / peak.variance;
  double sum = 0;
  int last_distance = 0;
  for (const double seconds : kPairSeconds) {
    const int distance = history.frames_in(seconds);
    if (distance == std::exchange(last_distance, distance)) continue;
    const Peak* before = same_note(history.at(frame - distance), peak);
    const Peak* after = same_note(history.at(frame + distance), peak);
    if (before == nullptr || after == nullptr) break;
    const double offset = (interval(peak.frequency, before->frequency).value +
                           interval(peak.frequency, after->frequency).value) /
                          2;
    const double variance = (before->variance + after->variance) / 4 + std::pow(kDrift * seconds, 2);
    if (offset * offset > kMostDeviations * kMostDeviations * (variance + peak.variance)) continue;
    weights += 1 / variance;
    sum += offset / variance;
  }
  return {peak.frequency.value * Cents{sum / weights}.ratio()};
}

}  // namespace pitchforge
