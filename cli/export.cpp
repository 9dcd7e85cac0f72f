#include "cli/commands.hpp"
#include "core/error.hpp"
#include "experiment/checkpoint.hpp"
#include "export/onnx_export.hpp"

namespace pitchforge {
namespace {

struct ExportArguments {
  Path checkpoint;
  Path output;
};

void run_export(const ExportArguments& arguments) {
  if (extension_of(arguments.output) == "npz")
    fail_usage("{}: is the name of a checkpoint; end it in .onnx", arguments.output.string());
  check_distinct(arguments.checkpoint, arguments.output);
  export_model(load_checkpoint(arguments.checkpoint).model, arguments.output);
}

}  // namespace

void add_export(Command program) {
  Command command = program.add("export", "Write a trained network as an ONNX file",
                                "pitchforge export runs/mine -o mine.onnx");
  auto& arguments = command.runs(run_export);
  command.option("RUN", arguments.checkpoint, "A checkpoint, or a run for its best one").required();
  command.option("-o,--output", arguments.output, "The file to write").named("FILE.onnx").required();
}

}  // namespace pitchforge
