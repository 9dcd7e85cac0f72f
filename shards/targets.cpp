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

}  // namespace pitchforge
