#include "tests/fuzz/readers.hpp"

#include <onnx/onnx_pb.h>
#include <unistd.h>

#include <fstream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "eval/chord_metrics.hpp"
#include "experiment/checkpoint.hpp"
#include "experiment/config.hpp"
#include "music/midi_reader.hpp"
#include "music/midi_writer.hpp"
#include "runtime/analyzer.hpp"
#include "runtime/model_file.hpp"
#include "runtime/tracker.hpp"
#include "shards/manifest.hpp"
#include "shards/pitch_labels.hpp"
#include "shards/stored_array.hpp"
#include "shards/zip.hpp"

namespace pitchforge {
namespace {

std::string stored(const char* name) {
  return read_file(Path(PITCHFORGE_SOURCE_DIR) / "tests/formats/v1" / name, 1 << 22);
}

/// For the readers that take a path.
struct InputFile {
  explicit InputFile(std::string_view bytes = "") { std::ofstream(path, std::ios::binary) << bytes; }
  ~InputFile() { unlink(path.c_str()); }

  Path path = std::filesystem::temp_directory_path() / fmt::format("pitchforge-reader-{}.npz", getpid());
};

std::string zipped(const std::vector<std::pair<std::string, std::string>>& members) {
  const InputFile file;
  write_zip(file.path, members);
  return read_file(file.path, 1 << 22);
}

void read_array(std::string_view bytes) {
  const InputFile file(bytes);
  const auto array = bytes.starts_with("PK") ? open_in_npz(file.path, "confs") : open_npy(file.path);
  double row_values = 1;
  for (std::size_t axis = 1; axis < array->shape.size(); ++axis)
    row_values *= static_cast<double>(array->shape[axis]);
  if (array->shape.empty() || array->shape[0] == 0 || row_values == 0 || row_values > 1e5) return;
  std::vector<float> row(static_cast<std::size_t>(row_values));
  array->read(array->shape[0] - 1, row);
}

/// A zip's checksums would stop nearly every change, so bare JSON is put into a good checkpoint as its state.
void read_checkpoint(std::string_view bytes) {
  static const auto kMembers = [] {
    const InputFile good(stored("run/last.npz"));
    const ZipReader archive(good.path);
    std::vector<std::pair<std::string, std::string>> members;
    for (const std::string& name : archive.names()) {
      if (name.starts_with("weights/") || name.starts_with("tracker/"))
        members.emplace_back(name, archive.read(name, 1 << 22));
    }
    return members;
  }();
  auto members = kMembers;
  members.emplace_back("state.json", bytes);
  const InputFile file(bytes.starts_with("PK") ? std::string(bytes) : zipped(members));
  static_cast<void>(load_checkpoint(file.path));
}

std::string checkpoint_state() {
  const InputFile good(stored("run/last.npz"));
  return ZipReader(good.path).read("state.json", 1 << 22);
}

onnx::ModelProto stored_model() {
  onnx::ModelProto model;
  model.ParseFromString(stored("run/model.onnx"));
  model.mutable_graph()->clear_node();
  return model;
}

std::string model_metadata_lines() {
  std::string lines;
  const onnx::ModelProto model = stored_model();
  for (const auto& entry : model.metadata_props()) lines += entry.value() + "\n";
  return lines;
}

/// Each line takes the place of one value of a good model's metadata. A model that loads must also run.
void read_model(std::string_view bytes) {
  static const onnx::ModelProto kGood = stored_model();
  onnx::ModelProto changed = kGood;
  const std::vector<std::string_view> lines = split(bytes, '\n');
  for (int i = 0; i < std::min<std::int64_t>(changed.metadata_props_size(), std::ssize(lines)); ++i) {
    changed.mutable_metadata_props(i)->set_value(std::string(lines[i]));
  }
  const Model model = parse_model(changed.SerializeAsString(), "input");
  Analyzer analyzer(model.network, make_native_engine(model));
  std::vector<float> window(model.network.framing.window);
  for (std::size_t i = 0; i < window.size(); ++i) window[i] = static_cast<float>(i % 100) / 100;
  Observation observation = analyzer.blank_observation();
  analyzer.observe(window, observation);
  Tracker(model, 0.01, {.mode = {.looks_ahead = false}}).push(observation);
}

/// The same text is offered to every reader of tables, and one must take it.
void read_table(std::string_view bytes) {
  const Table table(decode_text(bytes, "input"), "input");
  int refusals = 0;
  const auto offer = [&](auto parse) {
    try {
      static_cast<void>(parse(table));
    } catch (const Error&) {
      if (++refusals == 4) throw;
    }
  };
  offer(parse_note_table);
  offer(parse_pitch_table);
  offer(parse_pitch_vector);
  offer(parse_chord_labels);
}

}  // namespace

const std::vector<Reader>& every_reader() {
  static const std::vector<Reader> kReaders = [] {
    const std::string npy = npy_bytes({2, 3}, std::vector<float>(6, 1));
    const std::string fortran = npy_header({2, 2, 3}, ">i2", true) + std::string(24, 'a');
    return std::vector<Reader>{
        {"config",
         {stored("config.yaml"), stored("run/config.yaml")},
         [](std::string_view bytes) {
           static_cast<void>(parse_config(decode_text(bytes, "input"), "input"));
         }},
        {"array", {npy, fortran, zipped({{"confs.npy", npy}}), zipped({{"confs.npy", fortran}})}, read_array},
        {"manifest",
         {stored("run/data/meta.json")},
         [](std::string_view bytes) { static_cast<void>(parse_manifest(bytes, "input").files_of(0)); }},
        {"checkpoint", {checkpoint_state(), stored("run/last.npz")}, read_checkpoint},
        {"model", {model_metadata_lines()}, read_model},
        {"table",
         {"Title\nstart;end;note\n0,5;1:02,5;\"C#4\"\n70;71;440 Hz\n", "0.00\t220\t330\n0.01\n0.02\t221\n",
          "0\n60.5\n0\n", "0 1.5 Bb:min7(*5,9)/b3\n1.5 2 N\n2 3 X\n"},
         read_table},
        {"midi",
         {midi_file({{0, 1, 60, 80, {10}, {0, 20}}, {0.5, 2, 64, 90}}, true)},
         [](std::string_view bytes) { static_cast<void>(parse_midi(bytes, "input", true)); }}};
  }();
  return kReaders;
}

}  // namespace pitchforge
