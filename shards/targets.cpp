#include "shards/targets.hpp"

#include <algorithm>

namespace pitchforge {

void render_targets(std::span<const NoteLabel> notes, const PitchGrid& grid, Cents width,
                    std::span<float> confidence, std::span<float> energy) noexcept {
  constexpr double kReachDeviations = 5;
  std::ranges::fill(confidence, 0);
  std::ranges::fill(energy, 0);
  const double deviation = width.value / grid.bin_width().value;
  for (const NoteLabel& note : notes) {
    const double centre = grid.position_of({note.hertz});
    const int first = std::max(0, static_cast<int>(std::ceil(centre - kReachDeviations * deviation)));
    const int last =
        std::min(grid.bins - 1, static_cast<int>(std::floor(centre + kReachDeviations * deviation)));
    for (int bin = first; bin <= last; ++bin) {
      const double distance = (bin - centre) / deviation;
      const auto height = static_cast<float>(std::exp(-0.5 * distance * distance));
      if (height <= confidence[bin]) continue;
      confidence[bin] = height;
      energy[bin] = note.energy;
    }
  }
}

std::vector<NoteLabel> notes_from_targets(std::span<const float> confidence, std::span<const float> energy,
                                          const PitchGrid& grid) {
  std::vector<NoteLabel> notes;
  for (int first = 0; first < grid.bins; ++first) {
    const float height = confidence[first];
    if (height < 0.5F || (first > 0 && confidence[first - 1] >= height)) continue;
    int last = first;  // Rounding and clipping leave flat tops.
    while (last + 1 < grid.bins && confidence[last + 1] == height) ++last;
    if (last + 1 < grid.bins && confidence[last + 1] > height) continue;

    // The logarithm of a Gaussian is a parabola, so any three of its points give its centre.
    double centre = (first + last) / 2.0;
    const int middle = std::clamp(first, 1, grid.bins - 2);
    if (first == last && confidence[middle - 1] > 0 && confidence[middle] > 0 && confidence[middle + 1] > 0) {
      const double left = std::log(confidence[middle - 1]), top = std::log(confidence[middle]),
                   right = std::log(confidence[middle + 1]);
      if (2 * top > left + right)
        centre =
            std::clamp(middle + 0.5 * (right - left) / (2 * top - left - right), first - 1.0, first + 1.0);
    }
    notes.push_back({static_cast<float>(grid.frequency_at(centre).value), energy[first]});
  }
  std::ranges::stable_sort(notes, std::greater(), &NoteLabel::energy);
  return notes;
}

}  // namespace pitchforge
