package dev.pawl.internal.cli;

import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.Outputs;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.onnx.OnnxExport;
import dev.pawl.internal.store.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code pawl export}. */
@Command(
        description = "Write a model as an ONNX graph, which takes raw columns and predicts as predict does.",
        footer = {"", "Example:", "  pawl export houses.json --onnx houses.onnx"})
final class ExportCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file from fit, cv or the service.")
    private Path modelFile = Path.of("");

    @Option(
            names = "--onnx",
            paramLabel = "FILE",
            required = true,
            description = "Write the graph there, whole or not at all.")
    private Path onnxFile = Path.of("");

    ExportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        new Outputs(List.of(modelFile)).claim("--onnx", onnxFile);
        FittedModel model = ModelFile.read(modelFile);
        byte[] bytes = OnnxExport.of(model);
        AtomicFile.write(onnxFile, out -> out.write(bytes));
        if (!model.converged()) {
            terminal.notices(List.of("the model stopped before its tolerance, so it may not be the optimum"));
        }
        return ExitCode.OK;
    }
}
