package spatlatent.model.mixture.prediction;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Rng;
import spatlatent.math.Runs;
import spatlatent.math.Softmax;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.ComponentDensity;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.Family;
import spatlatent.observation.Measurement;
import spatlatent.observation.RecordedNormal;
import spatlatent.threads.Workers;

/** The fitted rows' means, where some outcomes are counts, binary or have known errors. */
final class MeasuredMeans {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  private final MixtureData data;
  private final MixtureState state;
  private final RowPass pass;
  private final List<ComponentDensity> densities;
  private final double[][] weights;
  private final Softmax softmax = new Softmax(CAPACITY);

  MeasuredMeans(MixtureData data, MixtureState state, RowPass pass) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    densities = state.components().stream().map(own -> new ComponentDensity(own, data)).toList();
    weights = new double[densities.size()][CAPACITY];
  }

  /**
   * Returns the means of new rows like these, by outcome and row.
   *
   * @param ofCounts whether a count's is the count itself, or else its rate or proportion
   */
  double[] ofNewRows(boolean ofCounts) {
    int outcomes = data.measurements().size();
    double[] means = new double[outcomes * data.rows()];
    List<RecordedNormal> laws = state.components().stream().map(this::recorded).toList();
    for (RowBlock block : data.blocks()) {
      Runs cells = block.cells();
      state.mixing().predict(block.mixingRegressors(), weights);
      softmax.normalise(weights, cells.count());
      for (int k = 0; k < weights.length; k++) {
        pass.locate(block, k);
        for (int j = 0; j < outcomes; j++) {
          Measurement own = data.measurements().get(j);
          for (int cell = 0; cell < cells.count(); cell++) {
            double part =
                weights[k][cell] * laws.get(k).mean(j, pass.means(k)[j][cell] + data.centre(j));
            for (int i = cells.start(cell); i < cells.end(cell); i++) {
              int row = block.firstRow() + i;
              means[j * data.rows() + row] += ofCounts ? part * own.countPerRate(row) : part;
            }
          }
        }
      }
    }
    return means;
  }

  private RecordedNormal recorded(Component component) {
    List<Family> families = data.families();
    return new RecordedNormal(
        families,
        data.limits(),
        IntStream.range(0, families.size()).toArray(),
        Optional.of(component.errors()).filter(own -> component.shape().family().hasErrors()));
  }

  /**
   * The same, but with each measured outcome's own true value, which is drawn given the row's
   * observations.
   */
  double[] ofOwnRows(Rng rng) {
    double[] means = ofNewRows(false);
    double[] probabilities = new double[weights.length];
    pass.prepare();
    for (RowBlock block : data.blocks()) {
      Workers.stopIfCancelled();
      int[] labels = new int[block.rows()];
      if (weights.length > 1) {
        pass.classify(block);
      }
      for (int i = 0; weights.length > 1 && i < labels.length; i++) {
        for (int k = 0; k < probabilities.length; k++) {
          probabilities[k] = pass.memberships()[k][i];
        }
        labels[i] = rng.category(probabilities);
      }
      for (int k = 0; k < weights.length; k++) {
        pass.locate(block, k);
        putTrueValues(block, k, labels, means, rng);
      }
    }
    return means;
  }

  private void putTrueValues(RowBlock block, int k, int[] labels, double[] means, Rng rng) {
    double[][] errors = densities.get(k).draw(block, pass.means(k), pass.pattern(block, k), rng);
    double[] locations = new double[block.rows()];
    for (int j = 0; j < errors.length; j++) {
      Measurement own = data.measurements().get(j);
      block.cells().expand(pass.means(k)[j], locations);
      for (int i = 0; !own.isPlain() && i < labels.length; i++) {
        if (labels[i] == k) {
          means[j * data.rows() + block.firstRow() + i] =
              own.inverseLink(data.centre(j) + locations[i] + errors[j][i]);
        }
      }
    }
  }
}
