package spatlatent.bridge;

import com.google.gson.Gson;
import spatlatent.math.NamedArrays;
import spatlatent.math.Vectors;
import spatlatent.mcmc.ChainDriver;
import spatlatent.mcmc.RunSettings;
import spatlatent.mcmc.Tunable;

/** The chains of one fit. */
public final class Run extends Held<ChainDriver<?>> {
  private NamedArrays saved = new NamedArrays();

  /** Takes the {@link RunSettings} as JSON. */
  public Run(Inputs inputs, String settings) {
    super(
        () ->
            new ChainDriver<>(
                Models.sampler(inputs), new Gson().fromJson(settings, RunSettings.class)));
  }

  /** See {@link Tunable#VERSION}. */
  public static int tuningVersion() {
    return Tunable.VERSION;
  }

  /**
   * Begins warm-up, whose result is its length, its number of restarts, and the discarded draws.
   */
  public Job warmUp(double[] starts) {
    return new Job(
        () -> {
          ChainDriver.WarmupReport report = content().warmUp(starts);
          return Vectors.concatenate(
              new double[] {report.iterations(), report.restarts()},
              Vectors.concatenate(report.discarded().toArray(double[][]::new)));
        });
  }

  /** See {@link ChainDriver#confine}. */
  public void confine(Inputs walls) {
    content().confine(walls.take());
  }

  /** See {@link ChainDriver#warmupBytes}. */
  public double warmupBytes() {
    return content().warmupBytes();
  }

  /** Begins more iterations, whose result is the kept draws, chain after chain. */
  public Job sample(int iterations) {
    return new Job(() -> content().sample(iterations));
  }

  /** Returns {@link ChainDriver#records} as JSON. */
  public String kernelRecords() {
    return new Gson().toJson(content().records());
  }

  /** Returns the iterations that each chain has run, on average. */
  public double progress() {
    return content().progress();
  }

  /** Saves the chains and returns the names of the saved arrays. */
  public String[] save() {
    saved = content().save();
    return saved.names().toArray(String[]::new);
  }

  /** Gives up one of the saved arrays. */
  public double[] takeSaved(String name) {
    double[] values = saved.get(name);
    saved.put(name);
    return values;
  }

  public void restore(Inputs state) {
    content().restore(state.take());
  }
}
