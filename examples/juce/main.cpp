// A scrolling display of every pitch that the default audio input hears.

#include <juce_audio_devices/juce_audio_devices.h>
#include <juce_gui_basics/juce_gui_basics.h>

#include <deque>
#include <pitchforge/detector.hpp>

class PitchRoll final : public juce::Component, juce::AudioIODeviceCallback, juce::Timer {
 public:
  PitchRoll() {
    setSize(900, 540);
    problem_ = devices_.initialiseWithDefaultDevices(1, 0);
    if (problem_.isEmpty() && devices_.getCurrentAudioDevice() == nullptr)
      problem_ = "There is no audio input.";
    devices_.addAudioCallback(this);
    startTimerHz(60);
  }
  ~PitchRoll() override { devices_.removeAudioCallback(this); }

  void paint(juce::Graphics& graphics) override {
    graphics.fillAll(juce::Colour(0xff10121a));
    graphics.setColour(juce::Colours::grey);
    graphics.drawText(problem_, getLocalBounds(), juce::Justification::centred);
    for (int midi = 36; midi <= 96; midi += 12) {
      const int y = juce::roundToInt(height_of(juce::MidiMessage::getMidiNoteInHertz(midi)));
      graphics.fillRect(30, y, getWidth(), 1);
      graphics.drawSingleLineText("C" + juce::String(midi / 12 - 1), 6, y + 5);
    }
    for (const pitchforge::Frame& frame : frames_) {
      const auto x =
          static_cast<float>(getWidth() * (1 - (frames_.back().time - frame.time) / kShownSeconds));
      for (const pitchforge::Pitch& pitch : frame.pitches()) {
        graphics.setColour(juce::Colour(0xff7deaff).withAlpha(pitch.confidence));
        graphics.fillEllipse(x - 4, height_of(pitch.frequency) - 2, 5, 4);
      }
    }
  }

 private:
  static constexpr double kShownSeconds = 6;

  [[nodiscard]] float height_of(double hertz) const {
    return static_cast<float>(getHeight() * std::log(2500 / hertz) / std::log(50));
  }

  // No audio callback runs during this, but the timer may.
  void audioDeviceAboutToStart(juce::AudioIODevice* device) override {
    auto fresh = std::make_unique<pitchforge::AsyncDetector>(
        pitchforge::DetectorOptions{.sample_rate = device->getCurrentSampleRate()});
    const juce::ScopedLock lock(replacing_);
    detector_ = std::move(fresh);
  }
  void audioDeviceStopped() override {}

  // The audio thread only hands its samples over.
  void audioDeviceIOCallbackWithContext(const float* const* inputs, int channels, float* const*, int,
                                        int count, const juce::AudioIODeviceCallbackContext&) override {
    if (channels > 0) detector_->write({inputs[0], static_cast<std::size_t>(count)});
  }

  void timerCallback() override {
    const juce::ScopedLock lock(replacing_);
    const std::optional<pitchforge::Frame> frame = detector_ ? detector_->poll() : std::nullopt;
    if (!frame) return;
    std::erase_if(frames_, [&](const auto& old) {
      return old.time > frame->time || old.time < frame->time - kShownSeconds;
    });
    frames_.push_back(*frame);
    repaint();
  }

  juce::CriticalSection replacing_;
  std::unique_ptr<pitchforge::AsyncDetector> detector_;
  juce::AudioDeviceManager devices_;
  juce::String problem_;
  std::deque<pitchforge::Frame> frames_;
};

class Window final : public juce::DocumentWindow {
 public:
  Window() : DocumentWindow("PitchForge", juce::Colours::black, closeButton) {
    setContentOwned(new PitchRoll, true);
    setVisible(true);
  }
  void closeButtonPressed() override { juce::JUCEApplication::quit(); }
};

class Application final : public juce::JUCEApplication {
 public:
  const juce::String getApplicationName() override { return "PitchForge Roll"; }
  const juce::String getApplicationVersion() override { return "1"; }
  void initialise(const juce::String&) override { window_ = std::make_unique<Window>(); }
  void shutdown() override { window_.reset(); }

 private:
  std::unique_ptr<Window> window_;
};

START_JUCE_APPLICATION(Application)
