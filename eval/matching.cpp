#include "eval/matching.hpp"

#include <algorithm>

namespace pitchforge {

Tally match_pitches(std::vector<Hertz> truth, std::vector<Hertz> found, Cents tolerance) {
  // On a line, with one tolerance for all, matching greedily from the bottom is optimal.
  std::ranges::sort(truth);
  std::ranges::sort(found);
  Tally tally{0, std::ssize(truth), std::ssize(found)};
  for (auto t = truth.begin(), f = found.begin(); t != truth.end() && f != found.end();) {
    const double error = interval(*t, *f).value;
    tally.hits += std::abs(error) <= tolerance.value ? 1 : 0;
    if (error >= -tolerance.value) ++t;
    if (error <= tolerance.value) ++f;
  }
  return tally;
}

}  // namespace pitchforge
