#include "synth/oscillators.hpp"

#include <algorithm>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "synth/oscillators_simd.cpp"
#include <hwy/foreach_target.h>
// Only after foreach_target.h:
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pitchforge::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Each lane is one block of time, in which the frequency is constant. A sine then follows from its two
// last values by a multiply and an add; the exact phase at each block's start keeps errors from growing.
using Tag = hn::CappedTag<float, 16>;
using Vector = hn::Vec<Tag>;
constexpr int kLanes = hn::MaxLanes(Tag());
/// Partials that run together, so that the processor has other work while one waits for its last value.
constexpr int kTogether = 4;

/// kLanes blocks of a gesture.
struct Stretch {
  double start_cycles;             ///< The fundamental's phase at the first block.
  HWY_ALIGN float cycles[kLanes];  ///< Its phase at each block, from there.
  HWY_ALIGN float speed[kLanes];   ///< Cycles a sample.
  HWY_ALIGN float age[kLanes];
  float block_seconds;
};

struct Oscillator {
  Vector value, slope, stiffness, amplitude, amplitude_step;
};

/// sin(2 pi x), by Taylor's series on a quarter cycle.
HWY_INLINE Vector sine(Vector cycles) {
  const Tag d;
  const Vector wrapped = hn::Sub(cycles, hn::Round(cycles));
  const Vector folded = hn::Min(hn::Abs(wrapped), hn::Sub(hn::Set(d, 0.5F), hn::Abs(wrapped)));
  const Vector x = hn::Mul(hn::CopySign(folded, wrapped), hn::Set(d, 2 * std::numbers::pi_v<float>));
  const Vector square = hn::Mul(x, x);
  Vector series = hn::Set(d, -1 / 39916800.0F);
  for (const float term : {1 / 362880.0F, -1 / 5040.0F, 1 / 120.0F, -1 / 6.0F, 1.0F}) {
    series = hn::MulAdd(series, square, hn::Set(d, term));
  }
  return hn::Mul(series, x);
}

HWY_INLINE Oscillator start_oscillator(const Partial& partial, const Stretch& stretch) {
  const Tag d;
  const double start = partial.ratio * stretch.start_cycles + partial.phase;
  const Vector ratio = hn::Set(d, static_cast<float>(partial.ratio));
  const Vector phase = hn::MulAdd(ratio, hn::Load(d, stretch.cycles),
                                  hn::Set(d, static_cast<float>(start - std::floor(start))));
  const Vector speed = hn::Mul(ratio, hn::Load(d, stretch.speed));
  const Vector half = hn::Mul(speed, hn::Set(d, 0.5F));
  const Vector chord = hn::Mul(sine(half), hn::Set(d, 2.0F));

  Vector amplitude = hn::IfThenElseZero(hn::Lt(speed, hn::Set(d, 0.5F)), hn::Set(d, partial.amplitude));
  Vector step = hn::Zero(d);
  if (partial.decay != 0) {
    // The limit keeps the amplitude clear of denormal numbers, which are slow.
    const Vector faded =
        hn::Min(hn::Mul(hn::Load(d, stretch.age), hn::Set(d, partial.decay)), hn::Set(d, 25.0F));
    amplitude = hn::Mul(amplitude, hn::Exp(d, hn::Neg(faded)));
    step = hn::Mul(amplitude, hn::Set(d, std::expm1(-partial.decay * stretch.block_seconds) / kBlock));
  }
  // Reinsch's form of the recurrence, on the difference of two values, stays exact at low frequencies.
  const Vector slope = hn::Mul(chord, sine(hn::Add(hn::Sub(phase, half), hn::Set(d, 0.25F))));
  return {sine(phase), slope, hn::Mul(chord, chord), amplitude, step};
}

/// Adds kTogether partials to `sums`, which is [kBlock, kLanes].
template <bool kDecays>
HWY_INLINE void add_partials(const Partial* partials, const Stretch& stretch, float* sums) {
  const Tag d;
  Oscillator bank[kTogether];
#pragma GCC unroll 4
  for (int p = 0; p < kTogether; ++p) bank[p] = start_oscillator(partials[p], stretch);
  for (int i = 0; i < kBlock; ++i) {
    Vector sum = hn::Load(d, sums + i * kLanes);
#pragma GCC unroll 4
    for (Oscillator& o : bank) {
      sum = hn::MulAdd(o.amplitude, o.value, sum);
      o.slope = hn::NegMulAdd(o.stiffness, o.value, o.slope);
      o.value = hn::Add(o.value, o.slope);
      if constexpr (kDecays) o.amplitude = hn::Add(o.amplitude, o.amplitude_step);
    }
    hn::Store(sum, d, sums + i * kLanes);
  }
}

void render(std::span<const Partial> partials, const Gesture& gesture, int sample_rate, float* sound) {
  const bool decays =
      std::ranges::any_of(partials, [](const Partial& partial) { return partial.decay != 0; });
  double cycles = 0;
  for (int first = 0; first < gesture.blocks(); first += kLanes) {
    const int blocks = std::min(kLanes, gesture.blocks() - first);
    Stretch stretch{.start_cycles = cycles, .block_seconds = static_cast<float>(kBlock) / sample_rate};
    for (int lane = 0; lane < blocks; ++lane) {
      const double speed = static_cast<double>(gesture.hertz[first + lane]) / sample_rate;
      stretch.cycles[lane] = static_cast<float>(cycles - stretch.start_cycles);
      stretch.speed[lane] = static_cast<float>(speed);
      stretch.age[lane] =
          std::max(0.0F, static_cast<float>(gesture.age) + (first + lane) * stretch.block_seconds);
      cycles += speed * kBlock;
    }
    HWY_ALIGN float sums[kBlock * kLanes] = {};
    for (std::size_t p = 0; p < partials.size(); p += kTogether) {
      decays ? add_partials<true>(&partials[p], stretch, sums)
             : add_partials<false>(&partials[p], stretch, sums);
    }
    for (int lane = 0; lane < blocks; ++lane) {
      for (int i = 0; i < kBlock; ++i) *sound++ = sums[i * kLanes + lane];
    }
  }
}

}  // namespace pitchforge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pitchforge {

HWY_EXPORT(render);

std::vector<float> render_partials(std::span<const Partial> partials, const Gesture& gesture,
                                   int sample_rate) {
  std::vector<Partial> padded(partials.begin(), partials.end());
  while (padded.size() % HWY_NAMESPACE::kTogether != 0) padded.push_back({});
  std::vector<float> sound(gesture.blocks() * kBlock);
  HWY_DYNAMIC_DISPATCH(render)(padded, gesture, sample_rate, sound.data());
  apply_gain(gesture.gain, sound);
  return sound;
}

}  // namespace pitchforge
#endif
