// An audio thread, the detector's worker and a polling thread, all at once. The writer runs as fast as it
// can, so that it laps the worker.

#include <atomic>
#include <cmath>
#include <cstdio>
#include <pitchforge/detector.hpp>
#include <thread>

int main() {
  std::atomic<int> delivered = 0;
  pitchforge::AsyncDetector detector({}, [&](const pitchforge::Frame&) { ++delivered; });
  const std::jthread audio([&](const std::stop_token& stop) {
    std::array<float, 100> period{};
    for (int i = 0; i < 100; ++i) period[i] = static_cast<float>(0.3 * std::sin(i * M_PI / 50));
    for (int count = 0; !stop.stop_requested(); ++count) {
      detector.write(period);
      if (count % 200 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  });
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
    const std::optional<pitchforge::Frame> frame = detector.poll();
    if (!frame || frame->count == 0 || delivered < 20 || detector.statistics().skipped_frames == 0) continue;
    std::printf("%.0f Hz\n", frame->pitches()[0].frequency);
    break;
  }
  try {
    const pitchforge::Detector impossible({.sample_rate = 0});
  } catch (const pitchforge::Error&) {
    std::puts("refused");
  }
}
