package spatlatent.bridge;

import com.google.gson.Gson;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spatlatent.layout.ParameterBlock;

/** A model's {@link Layout}, from which R makes its table of variables. */
public final class Variables extends Held<List<ParameterBlock>> {
  private record Heading(String name, String role, List<String> axes, int size) {}

  public Variables(Inputs inputs) {
    super(() -> Models.sampler(inputs).layout().blocks());
  }

  /** Returns JSON with each block's name, role, axes and size. */
  public String headings() {
    return new Gson().toJson(content().stream().map(Variables::heading).toList());
  }

  private static Heading heading(ParameterBlock block) {
    return new Heading(
        block.name(),
        block.role().name().toLowerCase(Locale.ROOT),
        block.axes().names(),
        block.size());
  }

  /** Returns each variable's positions along its block's axes, counted from 1, end to end. */
  public int[] positions() {
    return content().stream()
        .flatMap(block -> IntStream.range(0, block.size()).mapToObj(block.axes()::positions))
        .flatMapToInt(Arrays::stream)
        .map(position -> position + 1)
        .toArray();
  }

  /** Returns each variable's lower and upper bound, end to end. */
  public double[] bounds() {
    DoubleStream.Builder bounds = DoubleStream.builder();
    for (ParameterBlock block : content()) {
      IntStream.range(0, block.size()).forEach(i -> bounds.add(block.lower(i)).add(block.upper()));
    }
    return bounds.build().toArray();
  }
}
