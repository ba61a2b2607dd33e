package spatlatent.testing;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import spatlatent.math.NamedArrays;

/** Times a hot kernel and its floor, on a fit that tools/bench/kernels.R has written out. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
public abstract class KernelBenchmark {
  private final Gson gson = new Gson();

  /** A fit's specification, its arrays and one of its draws. */
  protected record Problem<S>(S spec, NamedArrays arrays, DoubleBuffer draw) {}

  protected <S> Problem<S> read(String name, Class<S> specType) throws IOException {
    Path file = Path.of("out", "kernels", name + ".json");
    JsonObject fit = gson.fromJson(Files.readString(file), JsonObject.class);
    var arrays = new NamedArrays();
    fit.getAsJsonObject("arrays")
        .asMap()
        .forEach((key, values) -> arrays.put(key, gson.fromJson(values, double[].class)));
    return new Problem<>(
        gson.fromJson(fit.get("spec"), specType),
        arrays,
        DoubleBuffer.wrap(gson.fromJson(fit.get("draw"), double[].class)));
  }
}
