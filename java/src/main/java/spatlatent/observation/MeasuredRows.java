package spatlatent.observation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Covariance;
import spatlatent.math.Rng;
import spatlatent.mcmc.Move;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Applies a {@link MeasuredDensity} to rows in any order, each with a law of its own. Those that
 * share a pattern and a covariance are gathered into blocks. One thread's own.
 */
public final class MeasuredRows {
  /** A row of the measurements, with the means and covariance of its true values. */
  public record Entry(int row, double[] means, Covariance errors) {}

  /** What is observed exactly or measured in some rows, and what is censored. */
  private record Kind(int[] exact, Censoring censoring, ErrorDensity density) {}

  /** Covariances are compared by identity. */
  private record Key(int kind, Covariance errors) {}

  private interface BlockAction {
    void apply(int[] places, ErrorDensity density, ErrorDensity.Rows block);
  }

  private final List<Measurement> measurements;
  private final Limits limits;
  private final List<Kind> kinds = new ArrayList<>();
  private final int[] kindOf;
  private final double[][] residuals;

  public MeasuredRows(List<Measurement> measurements, Limits limits, ErrorFamily family) {
    this.measurements = measurements;
    this.limits = limits;
    residuals = new double[measurements.size()][RegressorBlock.CAPACITY];
    kindOf = new int[measurements.get(0).cells()];
    Map<List<Integer>, Integer> known = new HashMap<>();
    Map<Boolean, ErrorDensity> densities = new HashMap<>();
    for (int row = 0; row < kindOf.length; row++) {
      kindOf[row] = known.computeIfAbsent(signature(row), unused -> known.size());
      if (kindOf[row] == kinds.size()) {
        double[] values = recorded(row);
        Censoring censoring = Censoring.of(values, limits);
        ErrorDensity density =
            densities.computeIfAbsent(
                censoring.count() > 0, own -> ErrorDensity.of(family, own, measurements));
        kinds.add(new Kind(limits.within(values), censoring, density));
      }
    }
  }

  private double[] recorded(int row) {
    return measurements.stream()
        .mapToDouble(own -> own.isObserved(row) ? own.estimate(row) : Double.NaN)
        .toArray();
  }

  private List<Integer> signature(int row) {
    return IntStream.range(0, residuals.length)
        .mapToObj(
            j -> {
              Measurement own = measurements.get(j);
              return !own.isObserved(row)
                  ? 3
                  : own.isInexact(row) ? 2 : limits.side(j, own.estimate(row));
            })
        .toList();
  }

  public double[] logDensities(List<Entry> entries) {
    double[] logs = new double[entries.size()];
    forEachBlock(
        entries,
        (places, density, block) -> {
          double[] own = new double[places.length];
          density.evaluate(block, own);
          IntStream.range(0, own.length).forEach(i -> logs[places[i]] = own[i]);
        });
    return logs;
  }

  /** Draws each entry's errors afresh, given its observations. They are 0 if there are none. */
  public double[][] drawErrors(List<Entry> entries, Rng rng) {
    double[][] errors = new double[entries.size()][residuals.length];
    forEachBlock(
        entries,
        (places, density, block) -> {
          if (density instanceof MeasuredDensity measured) {
            scatter(measured.draw(block, rng), places, errors);
          }
        });
    return errors;
  }

  /** Gives the errors, by entry and outcome, an exact step in place. There must be some. */
  public Move updateErrors(List<Entry> entries, double[][] errors, Rng rng) {
    int[] accepted = {0};
    forEachBlock(
        entries,
        (places, density, block) -> {
          double[][] own = new double[residuals.length][places.length];
          for (int j = 0; j < own.length; j++) {
            boolean inexact = measurements.get(j).isInexact(entries.get(places[0]).row);
            for (int i = 0; i < places.length; i++) {
              own[j][i] = inexact ? errors[places[i]][j] : residuals[j][i];
            }
          }
          accepted[0] += ((MeasuredDensity) density).update(block, own, rng);
          if (block.pattern().censored().isPresent()) {
            block.pattern().complete(own, places.length, rng);
          }
          scatter(own, places, errors);
        });
    return new Move(entries.size(), accepted[0], 0);
  }

  private static void scatter(double[][] byOutcome, int[] places, double[][] byEntry) {
    for (int j = 0; j < byOutcome.length; j++) {
      for (int i = 0; i < places.length; i++) {
        byEntry[places[i]][j] = byOutcome[j][i];
      }
    }
  }

  private void forEachBlock(List<Entry> entries, BlockAction action) {
    Work.add(20.0 * entries.size());
    Map<Key, IntStream.Builder> groups = new LinkedHashMap<>();
    for (int place = 0; place < entries.size(); place++) {
      var key = new Key(kindOf[entries.get(place).row], entries.get(place).errors);
      groups.computeIfAbsent(key, unused -> IntStream.builder()).add(place);
    }
    groups.forEach(
        (key, members) -> {
          int[] all = members.build().toArray();
          Kind kind = kinds.get(key.kind);
          ErrorPattern pattern = ErrorPattern.of(key.errors, kind.exact, kind.censoring);
          for (int from = 0; from < all.length; from += RegressorBlock.CAPACITY) {
            Workers.stopIfCancelled();
            int[] places =
                Arrays.copyOfRange(all, from, Math.min(all.length, from + RegressorBlock.CAPACITY));
            kind.density.moveTo(Arrays.stream(places).map(i -> entries.get(i).row).toArray());
            action.apply(places, kind.density, blockOf(entries, places, pattern));
          }
        });
  }

  private ErrorDensity.Rows blockOf(List<Entry> entries, int[] places, ErrorPattern pattern) {
    for (int j = 0; j < residuals.length; j++) {
      for (int i = 0; i < places.length; i++) {
        Entry entry = entries.get(places[i]);
        residuals[j][i] = limits.cut(j, measurements.get(j).estimate(entry.row)) - entry.means[j];
      }
    }
    return new ErrorDensity.Rows(
        places.length, residuals, new double[0][], pattern, Double.POSITIVE_INFINITY);
  }
}
